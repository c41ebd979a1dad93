"""Which days teach what is normal for which others.

The periods follow the calendar, so a new day changes a bounded part of the past, and the result
does not depend on the order in which the days came.
"""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Ints, stretches

_WINDOW_DAYS = 365
# A month is learned from once it is this many days old, so that late files seldom undo a fit.
_SETTLING_DAYS = 6
# A record with fewer settled days needs all that it has.
_MIN_SETTLED_DAYS = 60
# The days of all signals that take about half a second to search for faults.
_MAX_SEARCHED_DAYS = 15_000
# Recorded days further than this from a period hardly bear on its states.
_CONTEXT_DAYS = 61


class Period(NamedTuple):
    """The `days` are judged by what the days of the `window` teach."""

    window: Ints
    days: Ints


def calendar_periods(day_numbers: Ints) -> list[Period]:
    """Each calendar year with the 365 recorded days up to its end, or up to the last settled month.

    `day_numbers` count from 1970, and rise. The first year of a record borrows from the second.
    """
    dates = day_numbers.astype("datetime64[D]")
    settled = int((dates < (dates[-1] - _SETTLING_DAYS).astype("datetime64[M]")).sum())
    if settled < _MIN_SETTLED_DAYS:
        settled = len(dates)
    years = dates.astype("datetime64[Y]")
    ends = np.minimum(np.maximum(np.searchsorted(years, years, "right"), _WINDOW_DAYS), settled)
    return [
        Period(day_numbers[max(end - _WINDOW_DAYS, 0) : end], day_numbers[ends == end])
        for end in np.unique(ends)
    ]


def searched_parts(periods: Ints, signal_count: int) -> list[tuple[slice, slice]]:
    """The days whose faults are searched together, and the days that this search sees.

    `periods` labels each day's period. One search of the whole record places a fault of years best.
    A large record is cut into its periods, so that old ones need not be searched again.
    """
    is_large = len(periods) * signal_count > _MAX_SEARCHED_DAYS
    return [
        (slice(first, last + 1), slice(max(first - _CONTEXT_DAYS, 0), last + 1 + _CONTEXT_DAYS))
        for first, last in (days[[0, -1]].tolist() for days in stretches(periods * is_large))
    ]
