"""Days that lie so far from the rest of a record that the logger's clock must have been wrong."""

from collections.abc import Callable

import numpy as np

from models_py.arrays import Flags, Floats, Ints, stretches
from models_py.quality.time_grid import days_of_year

# A gap of more days than this parts a record into stretches.
MAX_GAP_DAYS = 7
# A stretch with less of a day logged, beside one ten times as large, is a few wild stamps.
MAX_WILD_DAYS = 0.1
# A stretch's most days, and its least distance within one file and from file to file. The longest
# is under a month, since a typical meteorological year takes each month from another year.
SHORT_STRETCHES = ((2, 120, 5 * 365), (27, 365, 5 * 365))
# A clock that was reset starts on a New Year long ago, and runs so long before someone sets it.
RESET_STRETCH = (90, 10 * 365, 10 * 365)


def stray_days(days: Ints, logged: Floats, share_a_file: Callable[[Ints, Ints], bool]) -> Flags:
    """Which days to set aside.

    `days` rise and count from 1970, `logged` is the share of each that has rows, and
    `share_a_file` says whether one file has days of both of two sets.
    """
    parts = stretches(np.cumsum(np.diff(days, prepend=days[:1]) > MAX_GAP_DAYS))
    sizes = np.array([logged[one].sum() for one in parts])
    size_of_own = np.repeat(sizes, [len(one) for one in parts])
    is_stray = np.zeros(len(days), dtype=bool)

    def is_far(own: Ints, others: Ints, most: int, within_file: int, between_files: int) -> bool:
        if not len(others) or len(own) > most:
            return False
        distance = np.minimum(np.abs(others - own[0]), np.abs(others - own[-1])).min()
        return bool(
            distance > between_files or (distance > within_file and share_a_file(own, others))
        )

    for stretch in parts:
        own = days[stretch]
        # A zone or a label can move the first stamp into the old year.
        starts_a_year = days_of_year(own[:1].astype(float) + 1)[0] <= 2
        if starts_a_year and is_far(own, days[days > own[-1]], *RESET_STRETCH):
            is_stray[stretch], size_of_own[stretch] = True, 0
    for stretch, size in zip(parts, sizes, strict=True):
        is_stray[stretch] |= (size < MAX_WILD_DAYS and size_of_own.max() > 10 * size) or any(
            is_far(days[stretch], days[size_of_own > 2 * size], *one) for one in SHORT_STRETCHES
        )
    return is_stray
