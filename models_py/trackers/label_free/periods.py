"""Which days teach what is normal for which others.

The periods follow the calendar, so a new day changes a bounded part of the past, and the result
does not depend on the order in which the days came.
"""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Ints

_WINDOW_DAYS = 365
# A month is learned from once it is this many days old, so that late files seldom undo a fit.
_SETTLING_DAYS = 6
# A record with fewer settled days needs all that it has.
_MIN_SETTLED_DAYS = 60
# A period's faults are searched with this many recorded days on either side. Days further off
# hardly bear on them, so an old period need not be searched again.
CONTEXT_DAYS = 61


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
