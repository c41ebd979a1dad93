"""What one day says of each box, before other days are consulted."""

from typing import NamedTuple

from models_py.arrays import Floats, Ints


class Levels(NamedTuple):
    """One value per box in each field; NaN unless the box was evaluated."""

    # Places in STATUSES and in `Layout.group_names`.
    status: Ints
    group: Ints
    # Current per string over a healthy string's: 0.9 for a box of ten that misses one.
    level: Floats
    # Equal to `level` where the ratio was flat. A bent ratio only bounds the level from below by
    # `level` and from above by this, which may be infinite.
    ceiling: Floats
    # The scale of the level's error, in the same unit.
    error: Floats
    # One healthy string's current around noon, and its charge while the box's inverter ran.
    healthy_current_a: Floats
    string_ah: Floats
