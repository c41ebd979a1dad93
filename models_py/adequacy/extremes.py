"""Maximum likelihood for the extreme value distributions: GEV and Weibull, both by way of Gumbel's.

If z follows a GEV, ln(1 + θz) / θ follows a Gumbel distribution for one θ, and ξ is θ times its
scale. So the search is in one dimension, and never leaves the support as a search in three does.
"""

import math

import numpy as np
from scipy import optimize

from models_py.adequacy.distributions import Distribution
from models_py.arrays import Floats
from models_py.compiled import compiled

# Below ξ = -1 the likelihood has no maximum, and from ξ = 1 the distribution has no mean.
SHAPE_LIMIT = 0.999
# The search is over the bend, ln(1 + θ). Beyond this, the distribution's end and the sample's
# agree to rounding.
_MAX_BEND = 25.0
# Irradiance has an upper bound, mostly a little above the brightest day.
_FIRST_BEND = -2.0
_MAX_STEPS = 60
_TOLERANCE = 1e-7


def fit_weibull(ghi: Floats) -> Distribution:
    location, rate, _ = _fit_gumbel(-np.log(ghi), 0.0)
    return Distribution("weibull", shape=rate, scale=math.exp(-location))


def fit_gev(ghi: Floats) -> Distribution | None:
    """The best fit with ξ of -0.999 or more; None if the search ends at no maximum with a mean."""
    least, span = float(ghi.min()), float(np.ptp(ghi))
    z = np.sort(ghi - least) / span

    def at(bend: float) -> tuple[float, float, float, float]:
        """The mean log-likelihood at a bend, then θ and the Gumbel fit of the bent sample."""
        theta = math.expm1(bend) or 1e-12
        logs = np.log1p(theta * z)
        location, rate, likelihood = _fit_gumbel(logs / theta, abs(theta) / SHAPE_LIMIT)
        return likelihood - logs.sum() / len(logs), theta, location, rate

    def cost(bend: float) -> float:
        within = min(max(bend, -_MAX_BEND), _MAX_BEND)
        return abs(bend - within) - at(within)[0]

    def search(start: float) -> optimize.OptimizeResult:
        return optimize.minimize_scalar(cost, bracket=(start, start + 0.2), options={"xtol": 1e-6})

    best = search(_FIRST_BEND)
    # Clear days that crowd under a ceiling make a second peak, at the limit of the shape.
    at_limit = math.log((1 - SHAPE_LIMIT) * (1 - z.mean()) / len(ghi))
    if cost(at_limit) < best.fun:
        best = search(at_limit)
    if not best.success or abs(best.x) >= _MAX_BEND:
        return None
    _, theta, location, rate = at(best.x)
    shape = max(theta / rate, -SHAPE_LIMIT)
    if shape > SHAPE_LIMIT - _TOLERANCE:
        return None
    scale = span * math.exp(theta * location) / rate
    return Distribution("gev", shape, least + span * math.expm1(theta * location) / theta, scale)


@compiled
def _fit_gumbel(values: Floats, least_rate: float) -> tuple[float, float, float]:
    """The location, the rate (one over the scale) and the mean log-likelihood.

    It is Newton's method on the rate, in which the likelihood has a single peak.
    """
    least, count = values.min(), len(values)
    above = values - least
    squares = above * above
    mean = above.sum() / count
    rate = math.pi / math.sqrt(6 * (squares.sum() / count - mean**2))
    low, high = 0.0, math.inf
    for _ in range(_MAX_STEPS):
        weights = np.exp(-rate * above)
        total = weights.sum()
        first, second = (weights * above).sum() / total, (weights * squares).sum() / total
        slope = 1 / rate - mean + first
        low, high = (rate, high) if slope > 0 else (low, rate)
        step = slope / (rate**-2 + second - first**2)
        if abs(step) < _TOLERANCE * rate:
            break
        rate = rate + step if low < rate + step < high else (low + high) / 2
    rate = max(rate + step, least_rate)
    shift = -math.log(np.exp(-rate * above).sum() / count) / rate
    return least + shift, rate, math.log(rate) - rate * (mean - shift) - 1
