"""Probability distributions of an hour's mean irradiance, in W/m2."""

import math
from dataclasses import dataclass
from math import nan
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from models_py.arrays import Floats, known

DistributionName = Literal["gev", "normal", "lognormal", "gamma", "weibull", "beta"]
DISTRIBUTION_NAMES: tuple[DistributionName, ...] = get_args(DistributionName)
_LOG_ROOT_TAU = math.log(math.tau) / 2
# With a smaller shape, the GEV's moments lose their digits in a difference.
_NEARLY_GUMBEL = 1e-3


@dataclass(frozen=True)
class Distribution:
    """One of six distributions for the days with light; `zero_share` of the days have none.

    Parameters are those of SciPy, except that the GEV's `shape` is the usual ξ, negative where
    irradiance has an upper bound: SciPy's c is −ξ. The beta distribution spans 0 to `scale`.
    The formulas are written out, since SciPy's checks of their arguments take ten times as long.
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
        if not self.scale > 0:
            raise ValueError(f"scale must be positive, not {self.scale}")

    @property
    def parameter_count(self) -> int:
        return 3 if self.name in ("gev", "beta") else 2

    def cdf(self, ghi: ArrayLike) -> Floats:
        """The distribution function of the days with light."""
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
        z, a, b = (ghi - self.location) / self.scale, self.shape, self.second_shape
        with np.errstate(all="ignore"):
            match self.name:
                case "gev":
                    bent = np.log1p((a or 1e-12) * z) / (a or 1e-12)
                    density = -(1 + a) * bent - np.exp(-bent)
                case "normal":
                    density = -(z**2) / 2 - _LOG_ROOT_TAU
                case "lognormal":
                    density = -((np.log(z) / a) ** 2) / 2 - np.log(a * z) - _LOG_ROOT_TAU
                case "gamma":
                    density = special.xlogy(a - 1, z) - z - special.gammaln(a)
                case "weibull":
                    density = math.log(a) + special.xlogy(a - 1, z) - z**a
                case "beta":
                    density = special.xlogy(a - 1, z) + special.xlog1py(b - 1, -z)
                    density -= special.betaln(a, b)
        # Outside the distribution's range, the logarithms have no value.
        return float(known(density, -np.inf).sum() - len(z) * math.log(self.scale))

    def moments(self) -> tuple[float, float]:
        """Mean and standard deviation, before negative values become zero; NaN if infinite."""
        a, b = self.shape, self.second_shape
        with np.errstate(over="ignore", invalid="ignore"):
            match self.name:
                case "gev" if abs(a) < _NEARLY_GUMBEL or a >= 0.5:
                    mean, variance = self._scipy("stats", moments="mv")
                    return float(mean), float(np.sqrt(variance))
                case "gev":
                    first, second = special.gamma([1 - a, 1 - 2 * a])
                    mean, variance = (first - 1) / a, (second - first**2) / a**2
                case "normal":
                    mean, variance = 0, 1
                case "lognormal":
                    mean, variance = np.exp(a**2 / 2), np.exp(a**2) * np.expm1(a**2)
                case "gamma":
                    mean, variance = a, a
                case "weibull":
                    mean, second = special.gamma([1 + 1 / a, 1 + 2 / a])
                    variance = second - mean**2
                case "beta":
                    mean, variance = a / (a + b), a * b / ((a + b) ** 2 * (a + b + 1))
            return float(self.location + self.scale * mean), float(self.scale * np.sqrt(variance))

    def entropy(self) -> float:
        """Differential entropy in nats, of irradiance in W/m2."""
        a, b = self.shape, self.second_shape
        match self.name:
            case "gev":
                nats = 1 + np.euler_gamma * (1 + a)
            case "normal":
                nats = 0.5 + _LOG_ROOT_TAU
            case "lognormal":
                nats = 0.5 + _LOG_ROOT_TAU + math.log(a)
            case "gamma":
                nats = a + special.gammaln(a) + (1 - a) * special.digamma(a)
            case "weibull":
                nats = 1 + np.euler_gamma * (1 - 1 / a) - math.log(a)
            case "beta":
                psi = special.digamma([a, b, a + b])
                nats = special.betaln(a, b) - psi @ [a - 1, b - 1, 2 - a - b]
        return float(nats + math.log(self.scale))

    def chance_below(self, ghi: Floats) -> Floats:
        """The chance that any day has less than `ghi`. Negative values count as zero."""
        return np.where(ghi > 0, self.zero_share + (1 - self.zero_share) * self.cdf(ghi), 0.0)

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        lit = np.maximum(self._scipy("rvs", size=count, random_state=random), 0)
        return np.where(random.random(count) < self.zero_share, 0.0, lit)

    def _scipy(self, method: str, *arguments: ArrayLike, **more: Any) -> Any:
        # Freezing a SciPy distribution takes longer than most of the fits.
        family, *shapes = {
            "gev": (stats.genextreme, -self.shape),
            "normal": (stats.norm,),
            "lognormal": (stats.lognorm, self.shape),
            "gamma": (stats.gamma, self.shape),
            "weibull": (stats.weibull_min, self.shape),
            "beta": (stats.beta, self.shape, self.second_shape),
        }[self.name]
        with np.errstate(over="ignore"):
            call = getattr(family, method)
            return call(*arguments, *shapes, loc=self.location, scale=self.scale, **more)


class Observed:
    """The days themselves in place of a distribution, so that a chance is a direct count."""

    def __init__(self, ghi: ArrayLike) -> None:
        self._sorted = np.sort(np.asarray(ghi, dtype=float))

    def chance_below(self, ghi: Floats) -> Floats:
        return np.searchsorted(self._sorted, ghi) / len(self._sorted)

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        return random.choice(self._sorted, count)
