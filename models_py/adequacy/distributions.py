"""Probability distributions of an hour's mean irradiance, in W/m2."""

from dataclasses import dataclass
from math import nan
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from models_py.arrays import Floats

DistributionName = Literal["gev", "normal", "lognormal", "gamma", "weibull", "beta"]
DISTRIBUTION_NAMES: tuple[DistributionName, ...] = get_args(DistributionName)
_FAMILIES = {
    "gev": stats.genextreme,
    "normal": stats.norm,
    "lognormal": stats.lognorm,
    "gamma": stats.gamma,
    "weibull": stats.weibull_min,
    "beta": stats.beta,
}


@dataclass(frozen=True)
class Distribution:
    """One of six distributions for the days with irradiance; `zero_share` of the days have none.

    Parameters are those of SciPy, except that the GEV's `shape` is the usual ξ, negative where
    irradiance has an upper bound: SciPy's c is −ξ. The beta distribution spans 0 to `scale`.
    For `moments` and `entropy`, the parameters may be arrays.
    """

    name: DistributionName
    shape: float = nan
    location: float = 0.0
    scale: float = 1.0
    second_shape: float = nan
    zero_share: float = 0.0

    def __post_init__(self) -> None:
        if self.name not in DISTRIBUTION_NAMES:
            raise ValueError(f'"{self.name}" is not one of {", ".join(DISTRIBUTION_NAMES)}')
        if not np.greater(self.scale, 0).all():
            raise ValueError(f"scale must be positive, not {self.scale}")

    @property
    def parameter_count(self) -> int:
        return 3 if self.name in ("gev", "beta") else 2

    def cdf(self, ghi: ArrayLike) -> Floats:
        """Of the days with irradiance. SciPy's takes ten times as long, to check its arguments."""
        z = (np.asarray(ghi, dtype=float) - self.location) / self.scale
        positive = np.maximum(z, 0)
        with np.errstate(divide="ignore", over="ignore"):
            match self.name:
                case "gev":
                    shape = self.shape or 1e-12
                    return np.exp(-np.exp(-np.log1p(np.maximum(shape * z, -1)) / shape))
                case "normal":
                    return special.ndtr(z)
                case "lognormal":
                    return special.ndtr(np.log(positive) / self.shape)
                case "gamma":
                    return special.gammainc(self.shape, positive)
                case "weibull":
                    return -np.expm1(-(positive**self.shape))
                case "beta":
                    return special.betainc(self.shape, self.second_shape, np.minimum(positive, 1))

    def log_likelihood(self, ghi: Floats) -> float:
        return -float(_FAMILIES[self.name].nnlf(self._arguments, ghi))

    @np.errstate(all="ignore")
    def moments(self) -> tuple[Any, Any]:
        """Mean and standard deviation, before negative values become zero; NaN if infinite."""
        mean, variance = _FAMILIES[self.name].stats(*self._arguments)
        return mean, np.sqrt(variance)

    @np.errstate(all="ignore")
    def entropy(self) -> Any:
        """Differential entropy in nats, of irradiance in W/m2."""
        return _FAMILIES[self.name].entropy(*self._arguments)

    def chance_below(self, ghi: Floats) -> Floats:
        """The chance that any day has less than `ghi`. Negative values count as zero."""
        return np.where(ghi > 0, self.zero_share + (1 - self.zero_share) * self.cdf(ghi), 0.0)

    @np.errstate(over="ignore")
    def draw(self, count: int, random: np.random.Generator) -> Floats:
        ghi = _FAMILIES[self.name].rvs(*self._arguments, size=count, random_state=random)
        return np.where(random.random(count) < self.zero_share, 0.0, np.maximum(ghi, 0))

    @property
    def _arguments(self) -> tuple[float, ...]:
        """As SciPy takes them. Freezing one of its distributions takes longer than most fits."""
        shapes = -self.shape if self.name == "gev" else self.shape, self.second_shape
        return *shapes[: _FAMILIES[self.name].numargs], self.location, self.scale


class Observed:
    """The days themselves in place of a distribution, so that a chance is a direct count."""

    def __init__(self, ghi: ArrayLike) -> None:
        self._sorted = np.sort(np.asarray(ghi, dtype=float))

    def chance_below(self, ghi: Floats) -> Floats:
        return np.searchsorted(self._sorted, ghi) / len(self._sorted)

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        return random.choice(self._sorted, count)
