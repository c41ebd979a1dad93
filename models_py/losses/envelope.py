"""The reference of last resort: the plant's own clear days."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import grey_closing

from models_py.arrays import (
    Flags,
    Floats,
    divide,
    known,
    last_known,
    median,
    only,
    quantile,
    runs,
    upper,
)
from models_py.losses.capacity import Capacity, follow_capacity
from models_py.losses.record import ALIKE, MIN_SHARE, Record, day_ratio, strong_hours
from models_py.losses.response import PATH_DEG, by_path
from models_py.losses.snow import may_fall
from models_py.steps import logarithm
from models_py.windows import MONTH, SEASON, WEEK, rolling_quantile

# However an array faces, the bend of its clear day changes by less than this by the hour.
MAX_CLEAR_BEND = 0.05
# Days that were chosen for being near the best have no long tail, so a step needs less proof.
CLEAR_SIGMAS = 4.0
# Fewer hours can have the clear sky's shape by chance.
CRISP_HOURS = 6
# Haze and smoke can last for weeks too, but leave the best hours more than this share.
MAX_CEILING = 0.62


class ClearDays(NamedTuple):
    """The output over the clear sky: on the clear days, on all days, and in each day's best hours.

    `crisp` has it on the days that kept the clear sky's shape, at whatever level.
    """

    clear: Floats
    all_days: Floats
    best_hours: Floats
    crisp: Floats


def clear_days(record: Record, yields: Floats, poa: Floats) -> ClearDays:
    """`yields` is that ratio by hour, over the irradiation `poa`, and NaN on days to leave out."""
    yields = only(yields, strong_hours(record.sky.poa) & (yields > 0))
    paths = np.round(record.declination_deg / (2 * PATH_DEG)).astype(int)
    shape = upper(by_path(yields, paths))[paths]
    # The best hours of a sun path show the shade and the orientation, but hide a stuck tracker.
    yields = yields / (1 if record.is_tracking else known(divide(shape, median(shape)[:, None]), 1))
    ratio = day_ratio(yields * poa, poa)
    is_whole = 2 * np.nansum(only(poa, yields > 0), axis=1) > np.nansum(record.sky.poa, axis=1)
    bends = np.diff(logarithm(yields), 2)
    is_rough = median(np.abs(bends - median(bends)[:, None])) > MAX_CLEAR_BEND
    ratio, top = only(ratio, is_whole), upper(yields)
    # An even overcast is smooth too, but lies far below the best days on both sides of it.
    best = grey_closing(known(ratio, 0), _longest_weather(record), mode="nearest")
    is_crisp = quantile(yields, 1 - ALIKE) > ALIKE * top
    is_crisp &= (yields > 0).sum(axis=1) >= CRISP_HOURS
    clear = only(ratio, ~is_rough & (ratio > ALIKE * best))
    return ClearDays(clear, ratio, top, only(ratio, is_crisp & ~is_rough))


def envelope_capacity(record: Record, days: ClearDays, smallest: float) -> Capacity:
    """The drops that outlast any weather, and any snow that may have lain."""
    found = follow_capacity(days.clear, smallest, days.all_days)
    is_snowless = ~may_fall(record)
    is_bare = (days.clear > 0) & is_snowless
    for first, end in runs(found.lost_share > 0):
        is_proved = is_bare[first:end].sum() >= WEEK or end - first >= SEASON
        found.lost_share[first:end] *= is_proved and end - first >= _longest_weather(record)
    lost = _with_deep_drops(days, is_snowless, found.lost_share)
    if not record.is_daily:
        lost = _with_low_ceilings(record, only(days.best_hours, is_snowless), lost)
    return found._replace(lost_share=lost)


def _with_deep_drops(days: ClearDays, is_snowless: Flags, lost_share: Floats) -> Floats:
    """No cloud halves the output on two days, at one level and in the clear sky's shape."""
    lost, crisp = lost_share.copy(), only(days.crisp, is_snowless)
    usual = rolling_quantile(days.clear, SEASON, ALIKE)
    best_hours = last_known(days.best_hours)
    for start, stop in runs(best_hours < (1 - MIN_SHARE) * usual):
        sound = median(days.clear[:start][days.clear[:start] > 0][-WEEK:])
        level = upper(crisp[start:stop])
        for first, end in start + np.reshape(runs(ALIKE * best_hours[start:stop] < level), (-1, 2)):
            seen = first + np.flatnonzero(crisp[first:end] > ALIKE * level)
            if len(seen) > 1 and level < (1 - MIN_SHARE) * sound and not lost[first:end].any():
                last = first + np.flatnonzero(best_hours[first:end] > ALIKE * level)[-1]
                lost[seen[0] : end if end == len(lost) else last + 1] = 1 - level / sound
    return lost


def _with_low_ceilings(record: Record, best: Floats, lost_share: Floats) -> Floats:
    """Where no day is clear, the sun still breaks through, and for weeks only to one low level."""
    lost = lost_share.copy()
    usual = rolling_quantile(best, SEASON, ALIKE)
    for first, end in runs(last_known(best, WEEK) < (1 - MIN_SHARE) * usual):
        level, healthy = upper(best[first:end]), upper(best[:first][-2 * WEEK :])
        seen = first + np.flatnonzero(np.abs(best[first:end] / level - 1) < 1 - ALIKE)
        is_ceiling = len(seen) >= max(WEEK, MIN_SHARE * (end - first))
        is_ceiling &= end - first >= _longest_weather(record)
        if is_ceiling and level < MAX_CEILING * healthy and not lost[first:end].any():
            lost[seen[0] : end if end == len(lost) else seen[-1] + 1] = 1 - level / healthy
    return lost


def _longest_weather(record: Record) -> int:
    """One total a day cannot show that the day was cloudy, so it must be waited out longer."""
    return MONTH if record.is_daily else 2 * WEEK
