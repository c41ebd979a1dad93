"""Thresholds of the tracker loss."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class LossOptions:
    """How the loss is simulated and regressed."""

    # Each half day needs readings for this share of its clear-sky light. The rest is interpolated.
    min_coverage: float = 0.8
    # Shorter intervals are averaged to this length: it changes no daily sum and saves time.
    step_s: int = 600
    # How far a sample's diffuse share scatters about the Erbs model's, and how far the modelled
    # plane scatters about the reference. Their ratio weighs one against the other.
    erbs_scatter: float = 0.2
    reference_scatter: float = 0.02
    # When no diffuse share brings a day's GHI this near its reference, GHI is at fault.
    max_ghi_gap: float = 0.15
    # Above this wind speed, sound trackers lie flat.
    stow_wind_m_s: float | None = None
    gamma_pct_per_c: float = -0.4

    # A source of stuck shares that knows this much of the capacity speaks for the plant.
    min_known_share: float = 0.9
    # With less of the day metered, the day's energy is modelled.
    min_metered_share: float = 0.95
    # PVWatts' 14% of system losses and 96% inverter, for a plant that has no metered day.
    typical_yield: float = 0.825

    # The latest days that are regressed: a year holds every season, and bounds the cost.
    regression_days: int = 366
    # Five folds and the held-out part need two days each.
    min_regression_days: int = 12
    # These three are as published.
    outlier_ranges: float = 1.5
    folds: int = 5
    neighbours: int = 70
