"""Holding a plant against its neighbours, and joining that with what its other reference found.

Only whole days are compared, since a cloud takes time to pass from one plant to the next.
"""

import numpy as np

from models_py.arrays import Flags, Floats, divide, median, only, runs
from models_py.losses.capacity import Capacity, follow_capacity, local_level
from models_py.losses.diagnosis import Diagnosis, capacity_faults
from models_py.losses.neighbours import is_full_day
from models_py.losses.peers import PeerOutput
from models_py.losses.record import Record, day_ratio
from models_py.losses.snow import may_fall
from models_py.steps import MIN_DAYS, confirmed, find_steps, smallest_step
from models_py.windows import MONTH

# Neighbours that show no step disprove one of this many times the smallest that they could show.
SURE = 1.5


def with_neighbours(
    record: Record, peers: PeerOutput, found: Diagnosis, is_valid: Flags
) -> tuple[Diagnosis, Floats]:
    """The diagnosis with the capacity that was lost against the neighbours.

    Also returns the yield by hour that the plant would have had if it were sound.
    """
    rate = divide(record.neighbour_kwh, record.sky.poa)
    expected = only(rate * peers.poa, is_valid[:, None] & (peers.per_poa >= 0))
    ratio, offered = day_ratio(peers.per_poa * peers.poa, expected), np.nansum(expected, axis=1)
    is_usable = is_full_day(offered) & (ratio > 0)
    is_usable &= ~record.is_stuck.any(axis=1) & ~record.flag("is_clock_off")
    if is_usable.sum() < 2 * MIN_DAYS:
        return found, np.nan * rate
    usable = only(ratio, is_usable)
    # Each plant has its own dirt, as it has against a sensor.
    floor = -np.log1p(-record.options.min_shared_step)
    by_weeks = smallest_step(usable, floor)
    steps, by_months = confirmed(find_steps(usable, by_weeks, ratio), usable, floor)
    smallest = min(by_weeks, max(by_months, by_weeks / 2))
    own, could_snow = follow_capacity(usable, smallest, steps=steps), may_fall(record)
    for first, end in runs(own.lost_share > 0):
        # Snow can lie for weeks on one roof alone.
        own.lost_share[first:end] *= end - first >= MONTH or not could_snow[first]
    joined = _joined(record, found, own, is_usable, smallest)
    return joined, rate * (local_level(usable / own.kept) * own.size)[:, None]


def _joined(
    record: Record, found: Diagnosis, own: Capacity, is_usable: Flags, smallest: float
) -> Diagnosis:
    """The neighbours overrule a loss that they also show, or that only a rough reference shows."""
    lost, is_rough = found.capacity.lost_share.copy(), record.is_remote | ~record.is_measured
    for first, end in runs(lost > 0):
        sides = is_usable[max(first - MONTH, 0) : first], is_usable[first : first + MONTH]
        is_disproved = is_rough[first] and min(map(sum, sides)) >= MIN_DAYS
        is_disproved &= median(lost[first:end]) > SURE * smallest
        lost[first:end] *= not is_disproved
    faults = capacity_faults(own.lost_share, is_usable, smallest, record)
    is_shown = own.lost_share > 0
    kept = [
        one
        for one in found.faults
        if one.cause != "lost_capacity"
        or (lost[one.spell.days].any() and is_shown[one.spell.days].mean() < 0.5)
    ]
    size = own.size if is_rough.mean() > 0.5 else found.capacity.size
    capacity = Capacity(np.where(is_shown, own.lost_share, lost), size, found.capacity.is_gain)
    return found._replace(
        level=local_level(only(found.ratio, found.is_sound) / capacity.kept),
        capacity=capacity,
        faults=kept + [one._replace(against="its neighbours") for one in faults],
        smallest_step=min(smallest, found.smallest_step),
    )
