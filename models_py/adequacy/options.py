"""Settings of the irradiance distributions and of the adequacy study. plant.yaml checks them."""

import math
from dataclasses import dataclass
from typing import Literal

from models_py.adequacy.distributions import DistributionName


def require_positive(**values: float | None) -> None:
    """Raise a ValueError that names the first value given that is not positive and finite."""
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise ValueError(f"{name} must be positive, not {value}")


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """Settings of the hourly means, the fits and their tests."""

    # Share of an hour's clear-sky energy that must be logged. With less, one unseen cloud could
    # move the mean by more than a fifth.
    min_coverage_pct: float = 80.0
    # Ten chi-square classes that expect five days each. One year gives a season about 90.
    min_samples: int = 50
    # A year with fewer days of the season is neither compared with the others nor left out.
    min_year_samples: int = 30
    # The size of a pyranometer's zero offset.
    dark_w_m2: float = 5.0
    # An hour that is dark on this share of days leaves only twilight to fit.
    dark_days_pct: float = 90.0
    significance_pct: float = 5.0


@dataclass(frozen=True, kw_only=True)
class AdequacyOptions:
    """Settings of the loss-of-load calculation and of sizing."""

    # `best` takes the lowest AIC of each season and hour. Cordeiro (2016) uses `gev`.
    distribution: DistributionName | Literal["best"] = "best"
    target_lolp: float = 0.05
    # Without storage, only the middle of the day can meet any target.
    target_hours: tuple[int, ...] = (9, 10, 11, 12, 13, 14)
    # Far beyond any roof: a target that this many miss is out of reach.
    max_panels: int = 1000
    # For each hour; the standard error is then at most 0.0036.
    simulated_days: int = 20_000
    # The household's downtime then has a standard error of about 0.6% of itself.
    simulated_years: int = 100_000
    seed: int = 0
