"""The reference of last resort: the plant's own clear days."""

import numpy as np
from scipy.ndimage import grey_closing

from models_py.arrays import Floats, divide, known, median, only, runs, upper
from models_py.losses.capacity import Capacity, follow_capacity
from models_py.losses.record import ALIKE, Record, day_ratio, strong_hours
from models_py.losses.response import PATH_DEG, by_path
from models_py.losses.snow import may_fall
from models_py.steps import logarithm
from models_py.windows import MONTH, SEASON, WEEK

# However an array faces, the bend of its clear day changes by less than this by the hour.
MAX_CLEAR_BEND = 0.05
# Days that were chosen for being near the best have no long tail, so a step needs less proof.
CLEAR_SIGMAS = 4.0


def clear_days(record: Record, yields: Floats, poa: Floats) -> tuple[Floats, Floats]:
    """The output over the clear sky on the clear days, and on all days.

    `yields` is that ratio by hour, over the irradiation `poa`, and NaN on days to leave out.
    """
    yields = only(yields, strong_hours(record.sky.poa) & (yields > 0))
    paths = np.round(record.declination_deg / (2 * PATH_DEG)).astype(int)
    shape = upper(by_path(yields, paths))[paths]
    # The best hours of a sun path show the shade and the orientation, but hide a stuck tracker.
    yields = yields / (1 if record.is_tracking else known(divide(shape, median(shape)[:, None]), 1))
    ratio = day_ratio(yields * poa, poa)
    is_whole = 2 * np.nansum(only(poa, yields > 0), axis=1) > np.nansum(record.sky.poa, axis=1)
    bends = np.diff(logarithm(yields), 2)
    is_rough = median(np.abs(bends - median(bends)[:, None])) > MAX_CLEAR_BEND
    ratio = only(ratio, is_whole)
    # An even overcast is smooth too, but lies far below the best days on both sides of it.
    best = grey_closing(known(ratio, 0), _longest_weather(record), mode="nearest")
    return only(ratio, ~is_rough & (ratio > ALIKE * best)), ratio


def envelope_capacity(record: Record, clear: Floats, all_days: Floats, smallest: float) -> Capacity:
    """The drops that outlast any weather, and any snow that may have lain."""
    found = follow_capacity(clear, smallest, all_days)
    is_bare = (clear > 0) & ~may_fall(record)
    for first, end in runs(found.lost_share > 0):
        is_proved = is_bare[first:end].sum() >= WEEK or end - first >= SEASON
        found.lost_share[first:end] *= is_proved and end - first >= _longest_weather(record)
    return found


def _longest_weather(record: Record) -> int:
    """One total a day cannot show that the day was cloudy, so it must be waited out longer."""
    return MONTH if record.is_daily else 2 * WEEK
