"""Two inverters, each the other's reference. The one that moved against its own past is blamed."""

import numpy as np

from models_py.arrays import Flags, Floats, Ints, divide, only, upper
from models_py.losses.capacity import REST, follow_capacity, local_level
from models_py.losses.diagnosis import Diagnosis, capacity_faults
from models_py.losses.neighbours import is_full_day
from models_py.losses.peers import sound_shapes
from models_py.losses.record import ALIKE, Record, day_ratio
from models_py.losses.snow import may_fall
from models_py.steps import Step, find_steps, logarithm, smallest_step
from models_py.windows import WEEK


def with_twin(
    record: Record, pair: Ints, found: list[Diagnosis], is_snow: Flags
) -> list[Diagnosis]:
    """Both diagnoses, with the lost capacity that only the other inverter shows."""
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
        joined.append(_joined(record, own, lost, is_usable, smallest))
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


def _joined(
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
    level = local_level(only(found.ratio, found.is_sound) / capacity.kept)
    return (
        found._replace(level=level, capacity=capacity, faults=found.faults + faults)
        if faults
        else found
    )
