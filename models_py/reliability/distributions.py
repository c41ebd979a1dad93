"""Distributions of how long a spell lasts, in days."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from models_py.arrays import Floats

# Beyond these the durations are as good as equal, or no distribution of waiting times at all.
SHAPE_RANGE = (0.02, 50.0)


@dataclass(frozen=True)
class Weibull:
    """F(t) = 1 − exp(−(t/scale)^shape)."""

    shape: float
    scale_days: float

    def cumulative_hazard(self, days: Floats | float) -> Floats:
        return (np.asarray(days, dtype=float) / self.scale_days) ** self.shape

    def hazard(self, days: Floats) -> Floats:
        """Per day, among the spells that have lasted so long."""
        return self.shape * self.cumulative_hazard(days) / days

    def days_at(self, cumulative_hazard: float) -> float:
        return float(self.scale_days * cumulative_hazard ** (1 / self.shape))

    def share_beyond(self, days: Floats | float) -> Floats:
        """The share of all time in such spells that is spent at a greater age than `days`."""
        return special.gammaincc(1 / self.shape, self.cumulative_hazard(days))

    @property
    def mean_days(self) -> float:
        return float(self.scale_days * special.gamma(1 + 1 / self.shape))


@dataclass(frozen=True)
class TwoParts:
    """One Weibull up to `split_days` and another beyond. F stays level where it would step back."""

    first: Weibull
    second: Weibull
    split_days: float

    @property
    def _resumes_days(self) -> float:
        reached = float(self.first.cumulative_hazard(self.split_days))
        return max(self.split_days, self.second.days_at(reached))

    def cumulative_hazard(self, days: Floats) -> Floats:
        early = self.first.cumulative_hazard(np.minimum(days, self.split_days))
        return np.where(days > self._resumes_days, self.second.cumulative_hazard(days), early)

    def hazard(self, days: Floats) -> Floats:
        return np.select(
            [days <= self.split_days, days > self._resumes_days],
            [self.first.hazard(days), self.second.hazard(days)],
        )

    @property
    def mean_days(self) -> float:
        reached = self.first.cumulative_hazard(self.split_days)
        early = self.first.mean_days * special.gammainc(1 / self.first.shape, reached)
        level = (self._resumes_days - self.split_days) * np.exp(-reached)
        late = self.second.mean_days * self.second.share_beyond(self._resumes_days)
        return float(early + level + late)


Distribution = Weibull | TwoParts


def survival(distribution: Distribution, days: Floats) -> Floats:
    """The chance that a spell outlasts `days`."""
    return np.exp(-distribution.cumulative_hazard(days))
