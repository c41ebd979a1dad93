"""Settings of the power model and the classifier."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TrackerOptions:
    """A misfit is the RMS distance between two curves, as a share of the measured curve's RMS."""

    # Less of a day does not show its shape.
    min_valid_hours: float = 6.5
    # Days with less daylight than this need proportionally fewer valid hours.
    full_day_hours: float = 11.0
    # Trackers lie down on purpose in more wind; None is 16 single-axis and 12 dual-axis.
    stow_wind_m_s: float | None = None
    # Half of the valid hours that a day needs.
    stow_hours: float = 3.25

    # With a lower sun, shade from rows and the horizon outweighs the orientation.
    max_zenith_deg: float = 80.0
    # Means this long even out clouds that reach the sensor and the array at different times.
    bin_minutes: float = 20.0
    # A scale and a position can be fitted to any handful of points.
    min_points: int = 5
    # Diffuse light alone gives more than this share of the usual output, so less is an outage.
    outage_share: float = 0.02
    # Power this near its ceiling may be clipped, and only says that there was at least as much.
    clipping_share: float = 0.98
    # Spacing of the stuck positions tried: a rotation, and a direction in the sky.
    angle_step_deg: float = 5.0
    dual_axis_step_deg: float = 10.0

    # Irradiance models err by a few percent, so curves that differ less cannot be told apart.
    min_contrast: float = 0.06
    # A failure must fit this many times better than tracking: false alarms cost a crew's trust.
    failure_ratio: float = 2.0
    # Tracking is the likelier state, so it needs a smaller lead.
    working_ratio: float = 1.2
    # A stuck position that misses by more does not explain the day.
    max_failure_misfit: float = 0.10
    # Healthy arrays miss by up to this under broken cloud or shade.
    max_working_misfit: float = 0.20
    # Neighbours may shade a healthy array up to this sun elevation, which mimics a stuck one.
    max_shade_elevation_deg: float = 35.0
    # Snow may lie on the modules on a day whose air is ever this cold, or is not measured.
    snow_temp_air_c: float = 5.0
    # Far under the usual output for its light, an array is under snow or partly off.
    min_output_share: float = 0.6

    # Published: days whose GHI correlates with A cos(z)^B, grouped from these values up.
    clear_day_correlations: tuple[float, ...] = (0.95, 0.97, 0.99)
    # A smooth overcast day correlates too; a clear one also has most of the clear sky's light.
    min_clear_sky_index: float = 0.7
    # Published: a healthy day's power follows the tracking irradiance this closely.
    healthy_correlation: float = 0.98
    # Further under the median clear day, output is abnormally low.
    min_healthy_share: float = 0.9
    # Several coefficients gain nothing from more samples than this in a group of days.
    max_fit_samples: int = 20_000

    def __post_init__(self) -> None:
        for name in (
            "min_valid_hours",
            "full_day_hours",
            "bin_minutes",
            "min_points",
            "angle_step_deg",
            "dual_axis_step_deg",
            "max_fit_samples",
        ):
            if not getattr(self, name) > 0:
                raise ValueError(f"{name} must be positive, not {getattr(self, name)}")
        if min(self.failure_ratio, self.working_ratio) < 1:
            raise ValueError("failure_ratio and working_ratio must be 1 or more")
