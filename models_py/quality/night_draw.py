"""What a device draws for itself at night, which loggers write with either sign."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Columns, Flags, Floats, quantile

# Shares of the device's size. More than the first is a consumer behind the meter. Output at night
# of more than the second is a battery's, and so is output above the third that is not steady.
MAX_NEGATIVE, MAX_POSITIVE, MAX_UNSTEADY = 0.12, 0.08, 0.02
# The high readings of a steady night are at most this many times its low ones.
MAX_SPREAD = 2.5
# The draw shows on this many nights, and on this share of those with readings of its sign.
MIN_NIGHTS, MIN_NIGHT_SHARE = 3, 0.8
# Single readings pass a night's high ones by up to this factor.
MARGIN = 1.5


class NightDraw(NamedTuple):
    """The most that the draw reads below and above zero, both positive; NaN if there is none."""

    negative_kw: float
    positive_kw: float
    # The nights on which it reads as output.
    is_positive: Flags


def find_night_draw(days: Columns, size_kw: float) -> NightDraw:
    """`days` has each night's `night_low`, `night_median`, `night_high` and `night_changes`."""
    low, median, high = days["night_low"], days["night_median"], days["night_high"]
    is_steady = (high <= MAX_SPREAD * low) & (high <= MAX_POSITIVE * size_kw)
    # A logger that holds each evening's last value has one before dawn, and another after dusk.
    is_held = (days["night_changes"] == 0) & (low != high)
    is_positive = (median > 0) & ~is_held & (is_steady | (high <= MAX_UNSTEADY * size_kw))
    is_negative = (median < 0) & (-low <= MAX_NEGATIVE * size_kw)
    return NightDraw(
        _top(-low[is_negative], int((median < 0).sum())),
        _top(high[is_positive], int((median > 0).sum())),
        is_positive,
    )


def _top(draws_kw: Floats, night_count: int) -> float:
    if len(draws_kw) < max(MIN_NIGHTS, MIN_NIGHT_SHARE * night_count):
        return np.nan
    # In steps of a fifth, so that one more night seldom changes it.
    return float(2 ** (np.ceil(4 * np.log2(MARGIN * quantile(draws_kw, 0.75))) / 4))
