"""Settings of the power model and the classifier."""

from dataclasses import dataclass

from models_py.physics.mounts import Mount

# GHI that is worked out from a tilted sensor comes in means, of which such points hold whole ones.
SKY_BIN_MINUTES = 30.0
# Power is averaged to the interval of irradiance where this share of it was measured.
MIN_POWER_COVERAGE = 0.8
_STOW_WIND_M_S = {"single_axis": 16.0, "dual_axis": 12.0, "fixed": float("inf")}
# Days with less daylight than this need proportionally fewer valid hours.
FULL_DAY_HOURS = 11.0
# A scale and a position can be fitted to any handful of points.
MIN_POINTS = 5
# Diffuse light alone gives more than this share of the usual output, so less is an outage.
OUTAGE_SHARE = 0.02
# Power this near its ceiling may be clipped, and only says that there was at least as much.
CLIPPING_SHARE = 0.98
# Spacing of the stuck positions tried: a rotation, and a direction in the sky.
ANGLE_STEP_DEG = 5.0
DUAL_AXIS_STEP_DEG = 15.0
# Odds are natural logarithms of likelihood ratios. Tracking is the likelier state, and needs few.
WORKING_ODDS = 1.5
# A misfit is the RMS distance between two curves, as a share of the measured curve's RMS. A stuck
# account that misses by more than this does not explain the day.
MAX_FAILURE_MISFIT = 0.10


@dataclass(frozen=True, kw_only=True)
class TrackerOptions:
    """What a user may know better than the defaults do."""

    # Less of a day does not show its shape.
    min_valid_hours: float = 6.5
    # Trackers lie down on purpose in more wind; None is 16 single-axis and 12 dual-axis.
    stow_wind_m_s: float | None = None
    # Half of the valid hours that a day needs.
    stow_hours: float = 3.25

    # With a lower sun, shade from rows and the horizon outweighs the orientation.
    max_zenith_deg: float = 80.0
    # Means this long even out clouds that reach the sensor and the array at different times.
    bin_minutes: float = 15.0

    # False alarms cost a crew's trust, so a failure needs far higher odds than tracking.
    failure_odds: float = 7.0
    # Power alone does not show fewer stuck trackers than this, however many there are.
    min_stuck_share: float = 0.1

    # Published: a logged angle further than this from where it should be is stuck.
    max_angle_error_deg: float = 5.0

    def stow_limit(self, mount: Mount) -> float:
        """The wind in m/s above which the mount lies down."""
        return self.stow_wind_m_s or _STOW_WIND_M_S[mount.type]

    def __post_init__(self) -> None:
        for name in ("min_valid_hours", "bin_minutes", "failure_odds", "min_stuck_share"):
            if not getattr(self, name) > 0:
                raise ValueError(f"{name} must be positive, not {getattr(self, name)}")
