"""Thresholds of the reference irradiance and of the tracker loss."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SensorOptions:
    """How tilted pyranometers are judged. A misfit is an RMS difference over the mean reading."""

    # Less of a half day than this is too little to vouch for a sensor.
    min_coverage: float = 0.5
    # Lower sun is mostly cosine error, horizon and each controller's own backtracking.
    max_zenith_deg: float = 82.0
    # A cloud crosses a large field well within this time.
    smoothing_minutes: float = 50.0
    # Even a plane that faces away from the sun gets more than this share of the best one's light.
    dark_share: float = 0.02
    # Daylight changes by far more than this share of its peak over a half day.
    min_variation: float = 0.02
    # With fewer samples, some wrong shape always fits.
    min_shape_samples: int = 4
    # The diffuse share of a half day is seldom further than this from the Erbs model's.
    diffuse_doubt: float = 0.3
    # Two sound pyranometers, with their dirt and calibration, differ by less than this.
    gain_doubt: float = 0.07
    # Haze moves a cloudless day this far from the modelled clear sky.
    clear_sky_doubt: float = 0.15
    # A curve within this misfit is matched; noise and the sky model account for as much.
    close_misfit: float = 0.05
    # One account beats another when its misfit is smaller by this factor.
    decisive_ratio: float = 2.5
    # Passing clouds part the half-day sums of sound sensors by less than this.
    max_disagreement: float = 0.12
    # Further than this outside what GHI allows, the sky model is not to blame.
    max_model_gap: float = 0.22
    # Bright cloud edges and snow lift a half day above the clear sky, but not by this factor.
    max_over_clear_sky: float = 1.4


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
