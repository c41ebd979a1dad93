"""Maximum likelihood for the extreme value distributions: GEV and Weibull, both by way of Gumbel's.

If z follows a GEV, ln(1 + θz) / θ follows a Gumbel distribution for one θ, and ξ is θ times its
scale. So the search is in one dimension, and never leaves the support as a search in three does.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from models_py.adequacy.distributions import Distribution
from models_py.arrays import Floats
from models_py.compiled import compiled

# Below ξ = -1 the likelihood has no maximum, and from ξ = 1 the distribution has no mean.
SHAPE_LIMIT = 0.999
# The search is over ln(1 + θ). Beyond this, the distribution's end and the sample's agree to
# rounding.
_MAX_BEND = 25.0
_MAX_STEPS = 60
_TOLERANCE = 1e-7


class _Gumbel(NamedTuple):
    location: float
    # One over the scale.
    rate: float
    mean_log_likelihood: float


def fit_weibull(ghi: Floats) -> Distribution:
    found = _fit_gumbel(-np.log(ghi))
    return Distribution("weibull", shape=found.rate, scale=math.exp(-found.location))


def fit_gev(ghi: Floats) -> Distribution | None:
    """The best fit with ξ of -0.999 or more; None if the search ends at no maximum with a mean."""
    least, span = float(ghi.min()), float(np.ptp(ghi))
    profile = _Profile(np.sort(ghi - least) / span)
    best = profile.search(profile.l_moment_bend())
    # Clear days that crowd under a ceiling make a second peak, at the limit of the shape.
    at_limit = math.log((1 - SHAPE_LIMIT) * (1 - profile.z.mean()) / len(ghi))
    if profile.cost(at_limit) < best.fun:
        best = profile.search(at_limit)
    if not best.success or abs(best.x) >= _MAX_BEND:
        return None
    theta, gumbel, _ = profile.at(best.x)
    shape = max(theta / gumbel.rate, -SHAPE_LIMIT)
    if shape > SHAPE_LIMIT - _TOLERANCE:
        return None
    return Distribution(
        "gev",
        shape=shape,
        location=least + span * math.expm1(theta * gumbel.location) / theta,
        scale=span * math.exp(theta * gumbel.location) / gumbel.rate,
    )


class _Profile:
    """The best likelihood at each bend, ln(1 + θ), of a sorted sample that spans 0 to 1."""

    def __init__(self, z: Floats) -> None:
        self.z = z

    def at(self, bend: float) -> tuple[float, _Gumbel, float]:
        """θ, the Gumbel fit of the bent sample, and the mean log-likelihood of the sample."""
        theta = math.expm1(bend) or 1e-12
        logs = np.log1p(theta * self.z)
        gumbel = _fit_gumbel(logs / theta, least_rate=abs(theta) / SHAPE_LIMIT)
        return theta, gumbel, gumbel.mean_log_likelihood - logs.sum() / len(logs)

    def cost(self, bend: float) -> float:
        within = min(max(bend, -_MAX_BEND), _MAX_BEND)
        return abs(bend - within) - self.at(within)[2]

    def search(self, start: float) -> optimize.OptimizeResult:
        return optimize.minimize_scalar(
            self.cost, bracket=(start, start + 0.2), options={"xtol": 1e-6}
        )

    def l_moment_bend(self) -> float:
        """From Hosking's approximation, or just outside the sample if that fit leaves days out."""
        count = len(self.z)
        rank = np.arange(count) / (count - 1)
        b0, b1 = self.z.mean(), (rank * self.z).mean()
        b2 = (rank * (np.arange(count) - 1) / (count - 2) * self.z).mean()
        l2, l3 = 2 * b1 - b0, 6 * b2 - 6 * b1 + b0
        c = 2 / (3 + l3 / l2) - math.log(2) / math.log(3)
        k = min(max(7.859 * c + 2.9554 * c**2, -SHAPE_LIMIT), SHAPE_LIMIT) or 1e-6
        end = b0 + l2 / (1 - 2**-k)
        if 0 <= end <= 1:
            return -math.copysign(math.log(count), k)
        return math.log1p(-1 / end)


def _fit_gumbel(values: Floats, least_rate: float = 0.0) -> _Gumbel:
    return _Gumbel(*_newton(values, least_rate))


@compiled
def _newton(values: Floats, least_rate: float) -> tuple[float, float, float]:
    """Newton's method on the rate, in which the likelihood has a single peak."""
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
