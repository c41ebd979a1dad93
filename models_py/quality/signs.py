"""Days on which power was logged with its sign reversed."""

import numpy as np

from models_py.arrays import Columns, Flags, known

# Output correlates with the sun's height by more than the first, and on most days by the second.
MIN_CORRELATION, SURE_CORRELATION = 0.5, 0.7
# A device's own draw stays below this share of its size.
MIN_LOAD = 0.05
# A consumer also draws at night, and by more than this share of what it draws by day.
MAX_NIGHT_SHARE = 0.125
# An error code does not rise and fall this often.
MIN_CHANGES = 3
# On one day, a battery could have charged from the grid.
MIN_DAYS = 2


def find_signs(days: Columns, size_kw: float) -> tuple[Flags, Flags]:
    """The days on which a series falls below zero as the sun rises, and which of them are mixed.

    On a mixed day, only the negative readings of daylight are reversed.
    `days` is in order, and has the `sun_correlation` of the readings, their `low` and `high` by
    day, their `night_median`, and their `rise_count` and `fall_count`.
    """
    low, high, correlation = days["low"], days["high"], days["sun_correlation"]
    night = np.abs(known(days["night_median"], 0))
    is_sure = (correlation < -SURE_CORRELATION) & (-low > MIN_LOAD * size_kw)
    is_sure &= night < MAX_NIGHT_SHARE * -low
    is_sure &= np.minimum(days["rise_count"], days["fall_count"]) >= MIN_CHANGES
    has_both = np.minimum(-low, high) > np.maximum(2 * night, MIN_LOAD * size_kw / 5)
    is_reversed, is_near = np.zeros((2, len(low)), dtype=bool)
    # A day that is dark, or on which the device was down, goes with the days around it.
    span = np.cumsum(correlation > MIN_CORRELATION)
    for one in np.flatnonzero(np.bincount(span, is_sure) >= MIN_DAYS):
        first, last = np.flatnonzero((span == one) & (correlation < -MIN_CORRELATION))[[0, -1]]
        is_reversed[first : last + 1] = True
        is_near[max(first - 1, 0) : last + 2] = True
    return is_reversed | (is_near & has_both), is_near & has_both
