"""The peer reference: what the typical sound device made, hour by hour."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, Ints, divide, known, median, only, spread, upper
from models_py.losses.efficiency import fit_efficiency, sky_terms
from models_py.losses.record import MIN_PEERS, Record, day_ratio, strong_hours
from models_py.steps import find_steps, logarithm, smallest_step, step_size
from models_py.windows import WEEK, rolling_quantile, settled


class PeerOutput(NamedTuple):
    """Output per kW of the typical sound device of an array, as days by hours.

    It is given for a unit of the irradiation that the peers saw and for a unit of the sensor's,
    and is NaN where too few ran freely. `poa` is that of the intervals on which it rests. `shapes`
    is each device's sound ratio to it, as days by devices by hours, and `sound_levels` the least
    that a sound device starts with, or NaN for one that faces another way.
    """

    per_peer_poa: Floats
    per_poa: Floats
    poa: Floats
    shapes: Floats
    sound_levels: Floats


def grid_groups(record: Record) -> list[Ints]:
    """The devices that are logged on one grid of time."""
    grids = np.array(record.grid_ids)
    return [np.flatnonzero(grids == grid_id) for grid_id in np.unique(grids)]


def peer_groups(record: Record) -> list[Ints]:
    """The same, but too small a group is split into ones."""
    groups = grid_groups(record)
    return [one for own in groups for one in ([own] if len(own) >= MIN_PEERS else own[:, None])]


def peer_output(record: Record, members: Ints) -> PeerOutput:
    """The median of the devices, each brought to the common shape. One is its own reference."""
    kwh = record.hours.free_kwh[:, members] / record.size_kw[:, members]
    seen, poa = record.hours.free_peer_poa[:, members], record.hours.free_poa[:, members]
    rate = divide(kwh, seen)
    if len(members) == 1:
        return PeerOutput(rate[:, 0], divide(kwh, poa)[:, 0], poa[:, 0], 1 + 0 * seen, np.ones(1))
    is_stuck = record.is_stuck[:, members]
    is_tracking = (~is_stuck | is_stuck.all(axis=1, keepdims=True))[..., None]
    typical = median(only(rate, is_tracking), axis=1)
    shapes = sound_shapes(record, only(divide(rate, typical[:, None]), is_tracking), kwh, poa)

    # Each device is held to its own usual level, so that it does not matter which ones report.
    daily = only(day_ratio(kwh, seen * shapes * typical[:, None]), is_tracking[..., 0])
    lately = only(rolling_quantile(daily, WEEK), daily > 0)
    usual = np.array([upper(settled(own, record.dates)) for own in lately.T])
    scale = only(divide(median(usual), usual)[:, None] / shapes, is_tracking & (seen > 0))
    # Where most devices are at their limit, the rest are those that happened to be in cloud.
    running = (daily > 0).sum(axis=1, keepdims=True)
    is_enough = MIN_PEERS * (scale > 0).sum(axis=1) >= running
    # A weak device would tip the median in the hours of another's shade, so each shapes the day
    # from its own level of that week.
    levelled = scale * known(divide(usual[None], lately), 1)[..., None]

    def middle(values: Floats) -> Floats:
        plain, shape = (only(median(values * one, axis=1), is_enough) for one in (scale, levelled))
        level = upper(only(divide(plain, shape), strong_hours(record.sky.poa)))
        return shape * known(level, 1)[:, None]

    per_peer_poa, per_poa = middle(rate), middle(divide(kwh, poa))
    behind = only(median(only(poa, scale > 0), axis=1), is_enough)
    mend = _own_steps(record, day_ratio(kwh, seen * shapes * per_peer_poa[:, None]), is_stuck)

    mismatch = record.options.max_mismatch
    is_turned = [spread(one) > mismatch for one in logarithm(only(shapes, seen > 0)).swapaxes(0, 1)]
    least = 1 - np.fmax(mismatch, MIN_PEERS * spread(usual / median(usual) - 1))
    levels = only(np.full(len(members), least), ~np.array(is_turned))
    return PeerOutput(per_peer_poa * mend, per_poa * mend, known(behind, 0), shapes, levels)


def sound_shapes(record: Record, ratios: Floats, kwh: Floats, poa: Floats) -> Floats:
    """Each device's sound ratio to the others, by the sun's position and by its own clock."""
    typical = median(only(divide(kwh, poa), kwh > 0), axis=1)
    # Without a sensor, the output shows the cloud.
    strong = settled(only(typical, strong_hours(record.sky.poa)), record.dates)
    cloud = divide(typical, upper(strong.ravel()))
    cloud = known(only(cloud, ~record.is_measured[:, None]), 1)
    sky = record.sky._replace(
        poa_w_m2=record.sky.poa_w_m2 * cloud, clearness=record.sky.clearness * cloud
    )
    # A clock that is ahead moves each hour towards the next.
    curve = known(typical * record.sky.poa, 0)
    lead = np.clip(divide(np.gradient(curve, axis=1), curve, 0), -1, 1)
    terms = np.dstack([sky_terms(sky), lead])
    weight = only(record.sky.poa * cloud, strong_hours(curve))
    learned = [settled(own, record.dates) for own in ratios.swapaxes(0, 1)]
    return np.stack([fit_efficiency(own, weight, terms) for own in learned], axis=1)


def _own_steps(record: Record, ratios: Floats, is_stuck: Flags) -> Floats:
    """The factor by day that takes the median's own steps out of it.

    The median falls when a fault makes the faulty devices the majority. All others then seem to
    gain on the same day, which no fault does. The best of them show which day that is.
    """
    ratios = only(ratios, ~is_stuck)
    shared = only(upper(ratios), (ratios > 0).sum(axis=1) >= MIN_PEERS)
    mend = np.zeros(len(ratios))
    least = smallest_step(shared, record.options.min_peer_step)
    steps = find_steps(shared, least)
    for step in steps:
        size = median(np.array([step_size(own, step.day) for own in ratios.T]))
        mend[step.day :] += size if abs(size) > least / 2 else 0
        # Once the best are back where they began, so is the median.
        mend[step.day :] *= abs(step.level - steps[0].level + steps[0].size) > least / 2
    return np.exp(mend)[:, None]
