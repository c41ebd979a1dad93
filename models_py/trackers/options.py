"""Settings of the power model and the classifier."""

from dataclasses import dataclass

from models_py.physics.mounts import Mount

# GHI that is worked out from a tilted sensor comes in means, of which such points hold whole ones.
SKY_BIN_MINUTES = 30.0
# Power is averaged to the interval of irradiance where this share of it was measured.
MIN_POWER_COVERAGE = 0.8
_STOW_WIND_M_S = {"single_axis": 16.0, "dual_axis": 12.0, "fixed": float("inf")}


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
    bin_minutes: float = 15.0
    # A scale and a position can be fitted to any handful of points.
    min_points: int = 5
    # Diffuse light alone gives more than this share of the usual output, so less is an outage.
    outage_share: float = 0.02
    # Power this near its ceiling may be clipped, and only says that there was at least as much.
    clipping_share: float = 0.98
    # Spacing of the stuck positions tried: a rotation, and a direction in the sky.
    angle_step_deg: float = 5.0
    dual_axis_step_deg: float = 15.0

    # Irradiance models err by a few percent, so curves that differ less cannot be told apart.
    min_contrast: float = 0.01
    # On its best day, a spell must bend the curve by this much for each whole array that is stuck.
    min_spell_contrast: float = 0.045
    # Without a beam, the difference rests on how a model spreads diffuse light over the sky.
    min_beam_share: float = 0.15
    # Odds are natural logarithms of likelihood ratios. False alarms cost a crew's trust, so a
    # failure needs far more than tracking, which is the likelier state.
    failure_odds: float = 7.0
    working_odds: float = 1.5
    # A fault of some hours is sought in many stretches, one of which fits by chance.
    part_day_odds: float = 10.0
    # Clouds bend a stretch of the day by less than this.
    min_part_day_misfit: float = 0.025
    # Likewise, some change of capacity always fits a little.
    capacity_odds: float = 4.0
    # Faults last, so a repair costs this, and a day must lean this far to belong to a spell.
    continued_odds: float = 1.0
    # A split of GHI errs alike for weeks, which gives a few stuck trackers these odds every day.
    haze_odds: float = 0.75
    # A day takes its state from the days around it only in a gap of at most this many.
    max_inferred_days: int = 14
    # A fault of some hours is confirmed by another within this many days.
    continued_days: int = 3
    # Has no effect, and is accepted so that programs which set it keep working.
    like_position_deg: float = 26.0
    # Shorter faults cannot be told from passing clouds.
    min_stuck_hours: float = 2.0
    # Power alone does not show fewer stuck trackers than this, however many there are.
    min_stuck_share: float = 0.1
    # Even a learned model mimics this share of stuck trackers from one day to the next.
    least_share_error: float = 0.01
    # Fewer sunny days do not show what is normal for the plant.
    min_normal_days: int = 5
    # Shade is never mimicked this many times better by stuck trackers than by tracking ones.
    plain_failure_ratio: float = 2.2
    # A failure must also fit this many times better than tracking does.
    failure_ratio: float = 1.1
    # Without a neighbour that agrees, it needs twice the odds and this lead.
    lone_failure_ratio: float = 1.8
    # A stuck account that misses by more does not explain the day.
    max_failure_misfit: float = 0.10
    # Healthy arrays miss by up to this under broken cloud or shade.
    max_working_misfit: float = 0.20
    # Neighbours may shade a healthy array up to this sun elevation, which mimics a stuck one.
    max_shade_elevation_deg: float = 35.0
    # Snow may lie on the modules on a day whose air is ever this cold, or is not measured.
    snow_temp_air_c: float = 5.0
    # Far under the usual output for its light, an array is under snow or partly off.
    min_output_share: float = 0.6
    min_cold_output_share: float = 0.88

    # Published: a logged angle further than this from where it should be is stuck.
    max_angle_error_deg: float = 5.0
    # Trackers lag, or go to a cleaning position, for less than this.
    min_off_hours: float = 1.0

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

    def stow_limit(self, mount: Mount) -> float:
        """The wind in m/s above which the mount lies down."""
        return self.stow_wind_m_s or _STOW_WIND_M_S[mount.type]

    def __post_init__(self) -> None:
        for name in (
            "min_valid_hours",
            "full_day_hours",
            "bin_minutes",
            "min_points",
            "angle_step_deg",
            "dual_axis_step_deg",
            "max_fit_samples",
            "failure_odds",
            "working_odds",
            "min_stuck_share",
            "min_normal_days",
        ):
            if not getattr(self, name) > 0:
                raise ValueError(f"{name} must be positive, not {getattr(self, name)}")
