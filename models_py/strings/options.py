"""Settings of the search for missing strings."""

from dataclasses import dataclass
from typing import Literal, get_args

Rounding = Literal["nearest", "floor", "ceiling"]


@dataclass(frozen=True, kw_only=True)
class StringOptions:
    """Settings of the k-means method. The first five are the published ones."""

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

    def __post_init__(self) -> None:
        for name in (
            "region_count",
            "group_count",
            "min_region_boxes",
            "window_deg",
            "min_healthy_current_a",
        ):
            if not getattr(self, name) > 0:
                raise ValueError(f"{name} must be positive, not {getattr(self, name)}")
        if self.rounding not in get_args(Rounding):
            raise ValueError(f"rounding must be nearest, floor or ceiling, not {self.rounding!r}")
