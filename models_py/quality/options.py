"""Thresholds of the reference irradiance."""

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
