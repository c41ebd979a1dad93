"""Fitting each of the six distributions by maximum likelihood."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from models_py.adequacy.distributions import DISTRIBUTION_NAMES, Distribution, DistributionName
from models_py.adequacy.extremes import fit_gev, fit_weibull
from models_py.arrays import Floats

# Three parameters can pass through any three values.
_MIN_DISTINCT = 4
# Below this share of their size, values differ by rounding rather than by weather.
_MIN_SPREAD = 1e-4
# How far the beta distribution's upper end may lie above the brightest day, as a share of it. On
# that day the likelihood can be infinite, and far above it the distribution is the gamma
# distribution.
_BETA_HEADROOM = (1e-3, 10.0)
_MAX_STEPS = 60


def fit_distribution(name: DistributionName, ghi: ArrayLike) -> Distribution | None:
    """The maximum-likelihood distribution of hourly means in W/m2; None if there is none.

    NaN is left out. Four of the distributions cannot give zero, so all six are fitted to the days
    with irradiance, which keeps their AIC comparable. The other days become the distribution's
    `zero_share`. `ghi` has one hourly mean for each day.
    """
    if name not in DISTRIBUTION_NAMES:
        raise ValueError(f'"{name}" is not one of {", ".join(DISTRIBUTION_NAMES)}')
    values = np.asarray(ghi, dtype=float)
    values = values[np.isfinite(values)]
    lit = values[values > 0]
    fit = fit_each(lit, [name]).get(name)
    return fit and replace(fit, zero_share=1 - len(lit) / len(values))


def fit_each(lit: Floats, names: Iterable[str] = DISTRIBUTION_NAMES) -> dict[str, Distribution]:
    """Those of the distributions that have a fit to positive values."""
    lit = np.sort(lit)
    return {name: fit for name in names if (fit := _FITS[name](lit))} if has_spread(lit) else {}


def has_spread(lit: Floats) -> bool:
    distinct = set(lit.tolist())
    return len(distinct) >= _MIN_DISTINCT and min(distinct) < (1 - _MIN_SPREAD) * max(distinct)


def _normal(ghi: Floats) -> Distribution:
    return Distribution("normal", location=float(ghi.mean()), scale=float(ghi.std()))


def _lognormal(ghi: Floats) -> Distribution:
    logs = np.log(ghi)
    return Distribution("lognormal", shape=float(logs.std()), scale=math.exp(logs.mean()))


def _gamma(ghi: Floats) -> Distribution:
    gap = math.log(ghi.mean()) - np.log(ghi).mean()
    # ln(a) - digamma(a) lies between 1 / 2a and 1 / a.
    shape = optimize.brentq(lambda a: math.log(a) - special.digamma(a) - gap, 0.4 / gap, 1 / gap)
    return Distribution("gamma", shape=shape, scale=float(ghi.mean() / shape))


def _beta(ghi: Floats) -> Distribution | None:
    """The upper end is fitted too, so the distribution has three parameters. `ghi` is sorted."""
    mean, variance, mean_log = float(ghi.mean()), float(ghi.var()), float(np.log(ghi).mean())

    def at(log_headroom: float) -> tuple[float, float, float, float]:
        top = float(ghi[-1] * (1 + math.exp(log_headroom)))
        log_x, log_rest = mean_log - math.log(top), float(np.log1p(ghi / -top).sum()) / len(ghi)
        size = mean * (top - mean) / variance - 1
        a, b = _beta_shapes(log_x, log_rest, size * mean / top, size * (1 - mean / top))
        cost = special.betaln(a, b) + math.log(top) - (a - 1) * log_x - (b - 1) * log_rest
        return cost, a, b, top

    best = optimize.minimize_scalar(
        lambda place: at(place)[0], bounds=np.log(_BETA_HEADROOM), options={"xatol": 1e-3}
    )
    _, a, b, top = at(best.x)
    return Distribution("beta", shape=a, second_shape=b, scale=top) if best.success else None


def _beta_shapes(log_x: float, log_rest: float, a: float, b: float) -> tuple[float, float]:
    """Newton's method from the moments' shapes, given the means of ln x and ln(1 - x)."""
    for _ in range(_MAX_STEPS):
        shapes = np.array((a, b, a + b))
        psi_a, psi_b, psi_sum = special.digamma(shapes).tolist()
        tri_a, tri_b, tri_sum = special.zeta(2, shapes).tolist()
        miss_a, miss_b = log_x - psi_a + psi_sum, log_rest - psi_b + psi_sum
        determinant = tri_a * tri_b - tri_sum * (tri_a + tri_b)
        step_a = ((tri_b - tri_sum) * miss_a + tri_sum * miss_b) / determinant
        step_b = (tri_sum * miss_a + (tri_a - tri_sum) * miss_b) / determinant
        a, b = max(a + step_a, a / 4), max(b + step_b, b / 4)
        if abs(step_a) < 1e-5 * a and abs(step_b) < 1e-5 * b:
            break
    return float(a), float(b)


_FITS: dict[str, Callable[[Floats], Distribution | None]] = {
    "gev": fit_gev,
    "normal": _normal,
    "lognormal": _lognormal,
    "gamma": _gamma,
    "weibull": fit_weibull,
    "beta": _beta,
}
