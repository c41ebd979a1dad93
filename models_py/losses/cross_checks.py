"""Holding an array against the other of two inverters, or against neighbouring plants.

Each adds to what the irradiance or the clear days have shown. Only whole days are compared, since
a cloud takes time to pass from one plant to the next.
"""

import numpy as np

from models_py.arrays import Flags, Floats, Ints, divide, median, only, runs, upper
from models_py.losses.capacity import REST, Capacity, follow_capacity, local_level
from models_py.losses.diagnosis import Diagnosis, capacity_faults
from models_py.losses.neighbours import is_full_day
from models_py.losses.peers import PeerOutput, sound_shapes
from models_py.losses.record import ALIKE, Record, day_ratio
from models_py.losses.snow import may_fall
from models_py.steps import MIN_DAYS, Step, confirmed, find_steps, logarithm, smallest_step
from models_py.windows import MONTH, WEEK

# Neighbours that show no step disprove one of this many times the smallest that they could show.
SURE = 1.5


def with_twin(
    record: Record, pair: Ints, found: list[Diagnosis], is_snow: Flags
) -> list[Diagnosis]:
    """Both diagnoses, with the loss that only the twin shows. The one that moved is blamed."""
    kwh = record.hours.free_kwh[:, pair] / record.size_kw[:, pair]
    poa = record.hours.free_poa[:, pair]
    is_paired = (ALIKE * poa.max(axis=1) < poa.min(axis=1)) & (kwh > 0).all(axis=1)
    rates = only(divide(kwh, poa), is_paired[:, None])
    shapes = sound_shapes(record, rates / rates.mean(axis=1, keepdims=True), kwh, poa)
    made = rates / shapes * poa.min(axis=1, keepdims=True)
    all_days = day_ratio(made[:, 0], made[:, 1])
    is_usable = is_full_day(np.nansum(made, axis=(1, 2))) & (all_days > 0)
    is_usable &= ~(is_snow | record.is_stuck)[:, pair].any(axis=1)
    for own in found:
        is_usable &= ~own.days_of("shading") & ~own.days_of("derating")
    ratio = only(all_days, is_usable)
    smallest = smallest_step(ratio, -np.log1p(-record.options.min_shared_step))
    steps = find_steps(ratio, smallest, all_days)
    if not any(step.is_sure for step in steps):
        return found

    yields = only(logarithm(day_ratio(made, poa)), is_usable[:, None])
    moved, joined = _moves(steps, yields, has_ratings=record.has_ratings), []
    for own, sign, others in zip(found, (1, -1), moved[::-1], strict=True):
        alone = all_days**sign * np.exp(others)
        lost = follow_capacity(only(alone, is_usable), smallest, alone).lost_share
        joined.append(_with_own_loss(record, own, lost, is_usable, smallest))
    return joined


def _moves(steps: list[Step], yields: Floats, *, has_ratings: bool) -> Floats:
    """The level of each twin by day, from the steps of the first over the second.

    All are logarithms. `yields` is days by twins, against the irradiance or the clear sky.
    """
    levels, edges = np.zeros(yields.T.shape), [0, *(step.day for step in steps), len(yields)]
    for step, first, end in zip(steps, edges, edges[2:], strict=False):
        riser, size = int(step.size < 0), abs(step.size)
        before, after = (
            one[~np.isnan(one)] for one in np.split(yields[first:end, riser], [step.day - first])
        )
        # Cloud only lowers a day, so the better ones show the level.
        rise = (upper(after[: 2 * WEEK]) - upper(before[-2 * WEEK :])) / size
        if levels[riser, step.day] < -size / 2:
            has_risen = bool(rise > REST)
        else:
            is_evened = abs(step.level) < abs(step.level - step.size) or not has_ratings
            has_risen = bool(rise > 1 - REST) and is_evened
        levels[riser if has_risen else 1 - riser, step.day :] += size if has_risen else -size
    return levels


def _with_own_loss(
    record: Record, found: Diagnosis, lost: Floats, is_usable: Flags, smallest: float
) -> Diagnosis:
    is_known, could_snow = found.days_of("lost_capacity"), may_fall(record)
    faults, share = [], found.capacity.lost_share.copy()
    for fault in capacity_faults(lost, is_usable, smallest, record):
        days = slice(fault.spell.first, fault.spell.closed)
        # Snow can lie for weeks on one roof alone.
        if not is_known[days].any() and not could_snow[days].all():
            faults.append(fault._replace(against="the other inverter"))
            share[days] = np.maximum(share[days], lost[days])
    capacity = found.capacity._replace(lost_share=share)
    return found.revised(capacity, found.faults + faults) if faults else found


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
    joined = _overruled(record, found, own, is_usable, smallest)
    return joined, rate * (local_level(usable / own.kept) * own.size)[:, None]


def _overruled(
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
    faults = kept + [one._replace(against="its neighbours") for one in faults]
    return found.revised(capacity, faults)._replace(
        smallest_step=min(smallest, found.smallest_step)
    )
