"""The reference of last resort: the plant's own clear days."""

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
from models_py.losses.diagnosis import Diagnosis, capacity_faults
from models_py.losses.peers import PeerOutput
from models_py.losses.record import ALIKE, MIN_SHARE, Record, day_ratio, strong_hours
from models_py.losses.response import PATH_DEG, by_path
from models_py.losses.snow import may_fall
from models_py.steps import logarithm, smallest_step
from models_py.windows import MONTH, SEASON, WEEK, rolling_quantile

# However an array faces, the bend of its clear day changes by less than this by the hour.
MAX_CLEAR_BEND = 0.05
# Days that were chosen for being near the best have no long tail, so a step needs less proof.
CLEAR_SIGMAS = 4.0
# Fewer hours can have the clear sky's shape by chance.
CRISP_HOURS = 6
# Haze and smoke can last for weeks too, but leave the best hours more than this share.
MAX_CEILING = 0.62


def with_envelope(
    record: Record, peers: PeerOutput, found: Diagnosis, is_valid: Flags
) -> tuple[Diagnosis, Floats]:
    """The diagnosis with the drops that outlast any weather and snow, and the clear days' yield."""
    is_measured, is_snowless = record.is_measured, ~may_fall(record)
    yields = only(peers.per_poa, (is_valid & ~is_measured)[:, None])
    clear, all_days, best_hours, crisp = _clear_days(record, yields, peers.poa)
    min_step = max(2 * record.options.min_shared_step, record.ground_doubt)
    smallest = smallest_step(clear, -np.log1p(-min_step), CLEAR_SIGMAS)
    own = follow_capacity(clear, smallest, all_days)
    lost, is_bare = own.lost_share, (clear > 0) & is_snowless
    for first, end in runs(lost > 0):
        is_proved = is_bare[first:end].sum() >= WEEK or end - first >= SEASON
        lost[first:end] *= is_proved and end - first >= _longest_weather(record)
    lost = _with_deep_drops(clear, best_hours, only(crisp, is_snowless), lost)
    if not record.is_daily:
        lost = _with_low_ceilings(record, only(best_hours, is_snowless), lost)
    own = own._replace(lost_share=lost)
    capacity = Capacity(*map(np.where, [is_measured] * len(own), found.capacity, own))
    deep = only(best_hours, (lost > MIN_SHARE) & is_snowless)
    is_shown = (clear > 0) | (crisp > 0) | (deep > ALIKE * upper(deep))
    faults = found.faults + capacity_faults(lost * ~is_measured, is_shown, smallest, record)
    found = found._replace(capacity=capacity, faults=faults, smallest_step=smallest)
    return found, only(clear, ~own.is_gain)


def _clear_days(record: Record, yields: Floats, poa: Floats) -> tuple[Floats, ...]:
    """The `yields` by day: of clear days, of all days, of their best hours, and of crisp days.

    A crisp day kept the clear sky's shape, at whatever level.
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
    ratio, top = only(ratio, is_whole), upper(yields)
    # An even overcast is smooth too, but lies far below the best days on both sides of it.
    best = grey_closing(known(ratio, 0), _longest_weather(record), mode="nearest")
    is_crisp = quantile(yields, 1 - ALIKE) > ALIKE * top
    is_crisp &= (yields > 0).sum(axis=1) >= CRISP_HOURS
    clear = only(ratio, ~is_rough & (ratio > ALIKE * best))
    return clear, ratio, top, only(ratio, is_crisp & ~is_rough)


def _with_deep_drops(clear: Floats, best: Floats, crisp: Floats, lost_share: Floats) -> Floats:
    """No cloud halves the output on two days, at one level and in the clear sky's shape."""
    lost, best_hours = lost_share.copy(), last_known(best)
    usual = rolling_quantile(clear, SEASON, ALIKE)
    for start, stop in runs(best_hours < (1 - MIN_SHARE) * usual):
        sound = median(clear[:start][clear[:start] > 0][-WEEK:])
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
