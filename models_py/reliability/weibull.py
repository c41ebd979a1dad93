"""The Weibull law F(t) = 1 − exp(−(t/scale)^shape), by censored maximum likelihood."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize, special

from models_py.arrays import Flags, Floats
from models_py.reliability.options import ReliabilityOptions

# Beyond these the durations are as good as equal, or no law of waiting times at all.
_SHAPE_RANGE = (0.02, 50.0)


@dataclass(frozen=True, kw_only=True)
class WeibullFit:
    """Estimates with the ends of their confidence intervals; all NaN unless `fitted`."""

    status: Literal["fitted", "too_few_spells", "no_spread"]
    shape: float = np.nan
    shape_low: float = np.nan
    shape_high: float = np.nan
    scale_days: float = np.nan
    scale_low_days: float = np.nan
    scale_high_days: float = np.nan
    mean_days: float = np.nan
    mean_low_days: float = np.nan
    mean_high_days: float = np.nan


def fit_weibull(
    days: Floats, is_censored: Flags | None = None, *, options: ReliabilityOptions | None = None
) -> WeibullFit:
    """Fit durations, of which the censored ones are lower bounds.

    Intervals are normal in the logarithm of each figure, from the observed information.
    """
    options = options or ReliabilityOptions()
    days = np.asarray(days, dtype=float)
    if not (np.isfinite(days) & (days > 0)).all():
        raise ValueError("durations must be positive numbers of days")
    is_complete = (
        np.ones(len(days), bool) if is_censored is None else ~np.asarray(is_censored, bool)
    )
    complete, log_days = int(is_complete.sum()), np.log(days)
    if complete < options.min_complete_spells:
        return WeibullFit(status="too_few_spells")

    # With the scale profiled out the likelihood has one falling slope, so its root is the maximum.
    def slope(shape: float) -> float:
        weights = special.softmax(shape * log_days)
        return float(1 / shape + log_days[is_complete].mean() - weights @ log_days)

    if not slope(_SHAPE_RANGE[0]) > 0 > slope(_SHAPE_RANGE[1]):
        return WeibullFit(status="no_spread")
    shape = optimize.brentq(slope, *_SHAPE_RANGE)
    log_scale = (special.logsumexp(shape * log_days) - np.log(complete)) / shape

    # Information in (log shape, log scale), simplified by the two conditions of the maximum.
    z = shape * (log_days - log_scale)
    cross = -shape * (z @ np.exp(z))
    covariance = np.linalg.inv([[complete + z**2 @ np.exp(z), cross], [cross, complete * shape**2]])
    reach = special.ndtri(0.5 + options.confidence_pct / 200)

    def interval(
        names: tuple[str, str, str], log_value: float, *gradient: float
    ) -> dict[str, float]:
        error = np.sqrt(np.array(gradient) @ covariance @ np.array(gradient))
        values = np.exp(log_value + reach * error * np.array([0, -1, 1]))
        return dict(zip(names, values.tolist(), strict=True))

    return WeibullFit(
        status="fitted",
        **interval(("shape", "shape_low", "shape_high"), np.log(shape), 1, 0),
        **interval(("scale_days", "scale_low_days", "scale_high_days"), log_scale, 0, 1),
        **interval(
            ("mean_days", "mean_low_days", "mean_high_days"),
            log_scale + special.gammaln(1 + 1 / shape),
            -special.digamma(1 + 1 / shape) / shape,
            1,
        ),
    )
