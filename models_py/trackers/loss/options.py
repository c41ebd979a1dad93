"""Thresholds of the tracker loss."""

from dataclasses import dataclass

# A source of stuck shares that knows this much of the capacity speaks for the plant.
MIN_KNOWN_SHARE = 0.9
# Five folds and the held-out part need two days each.
MIN_REGRESSION_DAYS = 12


@dataclass(frozen=True, kw_only=True)
class LossOptions:
    """How the loss is simulated and regressed."""

    # Each half day needs readings for this share of its clear-sky light. The rest is interpolated.
    min_coverage: float = 0.8
    # Above this wind speed, sound trackers lie flat.
    stow_wind_m_s: float | None = None
    gamma_pct_per_c: float = -0.4

    # The latest days that are regressed: a year holds every season, and bounds the cost.
    regression_days: int = 366
