"""What one day says of each box, whichever method is used: its level, or why it has none."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, Ints, median
from models_py.strings.groups import quantiles
from models_py.strings.layout import Layout
from models_py.strings.options import StringOptions

# The first that applies is reported. Only `evaluated` comes with an estimate.
STATUSES = (
    "not_in_devices",
    "no_string_count",
    "frozen",
    "no_data",
    "curtailed",
    "inverter_down",
    "too_dark",
    "region_too_small",
    "evaluated",
)
EVALUATED = STATUSES.index("evaluated")
# Costs are negative log odds. About one box in ten misses a string, and each further string up
# to the third is a third as likely.
_FAULT_COST, _FURTHER_STRING_COST, _FURTHER_STRINGS = 2.3, 1.0, 2
# Healthy boxes scatter by about this many strings.
_SCATTER_STRINGS = 0.2
# A box between two steps is dirty, which is common. One far above the healthy level has a wrong
# string count, which is as rare as five faulty neighbours.
_BETWEEN_STEPS_COST, _ABOVE_HEALTHY_COST = 2.0, 12.0
_CANDIDATES = (1.0, 0.85, 0.7, 0.5, 0.25)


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


def first_status(layout: Layout, **applies: Flags | bool) -> Ints:
    """Each box's place in STATUSES, given where each of the day's own statuses applies."""
    applies |= {
        "not_in_devices": ~layout.is_listed,
        "no_string_count": np.isnan(layout.string_count),
        "evaluated": True,
    }
    return np.argmax(np.broadcast_arrays(*(applies[name] for name in STATUSES)), axis=0)


def valid_currents(
    layout: Layout, currents: Floats, samples: int, is_frozen: Flags | None
) -> tuple[Floats, Flags]:
    """The currents with NaN for frozen boxes, and which those are."""
    boxes = len(layout.device_ids)
    currents = np.asarray(currents, dtype=float)
    if currents.shape != (samples, boxes):
        raise ValueError(
            f"currents must be {samples} samples by {boxes} boxes, not {currents.shape}"
        )
    is_frozen = np.zeros(boxes, bool) if is_frozen is None else np.asarray(is_frozen, bool)
    return np.where(np.isfinite(currents) & ~is_frozen, currents, np.nan), is_frozen


def idle_boxes(layout: Layout, per_string: Floats) -> tuple[Flags, Floats]:
    """Where a box reports while its inverter draws nothing, and the best inverter's current.

    Boxes without an inverter are idle only when the whole plant is.
    """
    options, inverters = layout.options, layout.inverters
    level = inverters.means(per_string)
    level[:, -1] = np.fmax.reduce(per_string[:, ~inverters.is_named], axis=1, initial=np.nan)
    best = np.fmax.reduce(level, axis=1, keepdims=True)
    level[:, -1:] = best
    is_off = level < np.fmax(options.down_share * best, options.idle_current_a)
    return is_off[:, inverters.code] & ~np.isnan(per_string), best[:, 0]


def is_lit(layout: Layout, best_a: Floats, clear_sky_index: float) -> bool:
    """Whether there was irradiance to work by, so that an idle inverter was down."""
    options = layout.options
    return clear_sky_index > options.lit_clear_sky_index or bool(
        (best_a >= options.min_healthy_current_a).any()
    )


def healthy_level(level: Floats, strings: Floats, is_live: Flags, options: StringOptions) -> Floats:
    """The level from which each group's boxes lie whole strings down. Arrays are groups by members.

    This clusters the levels as Valle (2024) does, but with the clusters a string apart.
    Free k-means would split a healthy group in two and take its upper half for the norm.
    """
    candidates = quantiles(np.where(is_live, level, np.nan), _CANDIDATES).T[:, :, None]
    short = strings[:, None] * (1 - level[:, None] / candidates)
    count = whole_steps(short, options)
    misfit = 0.5 * ((short - count) / _SCATTER_STRINGS) ** 2
    below = np.minimum(misfit, _BETWEEN_STEPS_COST) + np.where(
        count > 0, _FAULT_COST + _FURTHER_STRING_COST * np.minimum(count - 1, _FURTHER_STRINGS), 0
    )
    cost = np.where(short < 0, np.minimum(misfit, _ABOVE_HEALTHY_COST), below)
    best = np.nansum(cost, axis=2).argmin(axis=1)
    groups = np.arange(len(level))
    # With its dead strings put back every box has a say, so a new fault does not move the level.
    restored = level / (1 - count[groups, best] / strings)
    return median(np.where(is_live & np.isfinite(restored), restored, np.nan))


def whole_steps(short: Floats, options: StringOptions) -> Floats:
    """The dead strings in a shortfall that is given in strings."""
    return np.maximum(np.floor(short + 1 - options.min_string_share), 0)
