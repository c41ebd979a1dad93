"""Settings of the soiling analysis."""

from dataclasses import dataclass

# The error of a larger loss to stuck trackers would be taken for dirt.
MAX_TRACKER_SHARE = 0.1


@dataclass(frozen=True, kw_only=True)
class SoilingOptions:
    # Rain from this much in a day is expected to clean. The fit learns how often it does, and
    # whether lighter rain does too.
    rain_threshold_mm: float = 5.0
    # With fewer usable days, a slope is mostly weather.
    min_days: int = 30
    # A day with less than this share of the month's best irradiation has a ratio of its own.
    min_brightness: float = 0.45
    # A slower rate costs under a point in three dry months, and is within any sensor's drift.
    negligible_rate_pct_per_day: float = 0.01
    # Dirt that is not proved, and cannot be faster than this, is as good as none.
    harmless_rate_pct_per_day: float = 0.03
    # Dirt is not taken to cost more than this, however long the advice looks ahead.
    max_loss_pct: float = 30.0
    # Published: soiling saturates, so only the start of each stretch is fitted.
    linear_days: int = 60
    # Published: the intervals that are scanned.
    linear_max_interval_days: int = 80
