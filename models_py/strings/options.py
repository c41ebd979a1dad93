"""Settings of the search for missing strings."""

from dataclasses import dataclass
from typing import Literal, get_args

Method = Literal["neighbours", "kmeans"]
Rounding = Literal["nearest", "floor", "ceiling"]


@dataclass(frozen=True, kw_only=True)
class StringOptions:
    """Settings of both methods. The five after `method` are those of Valle (2024)."""

    method: Method = "neighbours"
    # K: regions drawn from the positions of boxes that have no `region`.
    region_count: int = 4
    # L: groups of per-string current in a region, of which the highest is healthy.
    group_count: int = 2
    rounding: Rounding = "nearest"
    # Trades misses for fewer false alarms: a dead string often measures just under one.
    ignore_under_one: bool = False
    # This near to flat, a tracker parked flat looks like a working one.
    window_deg: float = 5.0
    # Further from flat, a stuck tracker loses as much as a missing string.
    widest_tracker_window_deg: float = 20.0
    # A fixed rack can be read four hours from noon, before rows shade each other.
    widest_fixed_window_deg: float = 60.0
    # Under this clear-sky index, light differs too much across a large region.
    dull_clear_sky_index: float = 0.5
    # Of two boxes that differ, either may be the odd one.
    min_region_boxes: int = 3
    # About a twentieth of a string's rating; below it, sensor offsets rival a string.
    min_healthy_current_a: float = 0.5
    # A string with less than this carries only sensor noise.
    idle_current_a: float = 0.05
    # An inverter this far below the best one is off: even a shaded array gets more diffuse light.
    down_share: float = 0.03
    # Above this clear-sky index, a plant without current is off, not in the dark.
    lit_clear_sky_index: float = 0.15
    # Seeds the k-means on positions.
    seed: int = 0

    # The rest belong to the neighbour method.
    # The part of a string from which a shortfall counts as one. It is over a half because
    # healthy boxes outnumber faulty ones: for offsets of 1% in boxes of 18, odds are even here.
    min_string_share: float = 0.6
    # Healthy boxes differ by about 1%, from their sensors and their modules' tolerance. Single
    # strings differ more, and get twice this.
    underperformance_pct: float = 2.5
    # A shortfall is steady when seen on this many days, within as many days on either side.
    steady_days: int = 3
    # With less data, one cloud or shadow could decide the day.
    min_hours: float = 1.0
    # A tracker plant's day is unsure if its data span less than this share of the trackers' travel.
    min_day_share: float = 0.75
    # Under this share of the day's peak, row shade and sensor offsets distort the ratio.
    dim_share: float = 0.15
    # Over this share of the day's peak, and on trackers over this current per string, the sun is
    # out. Under cloud a tracker that is stuck flat gets more light than a working one.
    bright_share: float = 0.6
    sunny_current_a: float = 4.0
    # A ratio is bent when its middle half spreads over this part of a string, or this percentage
    # in a small box. A lesser bend cannot change the count.
    bend_strings: float = 0.2
    bend_pct: float = 5.0
    # The peak of a bent ratio rests on few samples.
    bent_error_pct: float = 1.5
    # A box's sensor is off by about this much, which makes a dim day unsure.
    sensor_error_a: float = 0.2
    # The price of a change of count, in errors of one day: the log odds against one on any day.
    change_cost: float = 4.0
    # Boxes known by position only are compared in areas of about this many.
    area_boxes: int = 12

    def __post_init__(self) -> None:
        counts = "region_count", "group_count", "min_region_boxes", "steady_days", "area_boxes"
        for name in (*counts, "window_deg", "min_healthy_current_a", "underperformance_pct"):
            if not getattr(self, name) > 0:
                raise ValueError(f"{name} must be positive, not {getattr(self, name)}")
        if not 0.5 <= self.min_string_share < 1:
            raise ValueError(f"min_string_share must be 0.5 to under 1: {self.min_string_share}")
        if self.method not in get_args(Method):
            raise ValueError(f"method must be neighbours or kmeans, not {self.method!r}")
        if self.rounding not in get_args(Rounding):
            raise ValueError(f"rounding must be nearest, floor or ceiling, not {self.rounding!r}")


# Strings are counted in blocks of days that are fixed on the calendar.
BLOCK_DAYS = 64
# Long enough to have seen most boxes healthy, short enough to follow a sensor's drift.
DAYS_BEFORE = 96
# Lets the days after an unsure one speak for it.
DAYS_AFTER = 16
# A box that has not been judged for this long is left to the end of the route.
ROUTE_DAYS = 60
