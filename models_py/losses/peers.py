"""The peer reference: what the sound devices of one orientation made, hour by hour."""

from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from models_py.arrays import Flags, Floats, Ints, divide, known, only, quantile
from models_py.losses.record import MIN_PEERS, Record
from models_py.windows import rolling_quantile

# Arrays that face the same way differ by less than this between morning, noon and afternoon.
MAX_SHAPE_DIFFERENCE = 0.07
# An array that faces another way beats its peers at some hour, which a shaded one never does.
MIN_GAIN = 1.1
# Sound devices stay within this of the best over a week, and within the second on any one day.
SOUND_WEEK, SOUND_DAY = 0.03, 0.1
# An hour with less of the day's strongest is mostly the inverters' own consumption.
MIN_HOUR_SHARE = 0.15
FIRST_DAYS = 90


class Peers(NamedTuple):
    """Output per kW of a typical sound device of a group, as days by hours.

    It is given for a unit of drive and for a unit of light, and is NaN where no sound device ran
    freely. `light` is that of the intervals on which it rests.
    """

    per_drive: Floats
    per_light: Floats
    light: Floats


def orientation_groups(record: Record) -> list[Ints]:
    """The devices that can be compared with each other. Too small a group is split into ones."""
    groups: list[Ints] = []
    for grid_id in sorted(set(record.grid_ids)):
        members = np.flatnonzero(np.array(record.grid_ids) == grid_id)
        for group in _by_shape(record, members) if len(members) >= MIN_PEERS else [members]:
            groups += [group] if len(group) >= MIN_PEERS else list(group[:, None])
    return groups


def peer_reference(record: Record, group: Ints) -> Peers:
    """Choose each day's sound devices, and take their median. One device is its own reference."""
    kwh = record.hours.free_kwh[:, group] / record.size_kw[:, group]
    drive, light = record.hours.free_drive[:, group], record.hours.free_light[:, group]
    rate = divide(kwh, drive)
    if len(group) == 1:
        return Peers(rate[:, 0], divide(kwh, light)[:, 0], light[:, 0])
    to_better = day_ratio(kwh, drive * quantile(rate, 0.75, axis=1)[:, None])
    # Each device is held to its own better weeks, so that a lasting difference does not matter.
    usual = quantile(_weekly(to_better), 0.8, axis=0)
    is_stuck = record.is_stuck[:, group]
    is_fit = ~is_stuck | np.all(is_stuck, axis=1, keepdims=True)
    is_sound = _are_sound(only(divide(to_better, usual), is_fit), _have_grown(kwh, light))
    scale = only(divide(quantile(usual, 0.5), usual)[:, None], is_sound[..., None] & (drive > 0))
    # Where most sound devices are at their limit, the rest are those that happened to be in cloud.
    is_enough = (~np.isnan(scale)).sum(axis=1) >= is_sound.sum(axis=1, keepdims=True) / 3
    per_drive, per_light, seen = (
        only(quantile(one, 0.5, axis=1), is_enough)
        for one in (rate * scale, divide(kwh, light) * scale, only(light, ~np.isnan(scale)))
    )
    return Peers(per_drive, per_light, known(seen, 0))


def day_ratio(kwh: Floats, due_kwh: Floats) -> Floats:
    """The ratio of two sums over the last axis, where both are known."""
    is_paired = ~np.isnan(kwh + due_kwh)
    return divide(*(np.where(is_paired, one, 0).sum(axis=-1) for one in (kwh, due_kwh)))


def strong_hours(due_kwh: Floats) -> Flags:
    """The hours whose ratio means something."""
    return due_kwh > MIN_HOUR_SHARE * np.fmax.reduce(due_kwh, axis=-1, keepdims=True, initial=0)


def _weekly(ratio: Floats) -> Floats:
    week = rolling_quantile(ratio, 7)
    return only(week, ~np.isnan(ratio))


def _have_grown(kwh: Floats, light: Floats) -> Flags:
    """The days on which a device makes far more of the light than in its first months."""
    week = _weekly(day_ratio(kwh, light))
    first = only(week, np.cumsum(~np.isnan(week), axis=0) <= FIRST_DAYS)
    return week > (1 + SOUND_DAY) * quantile(first, 0.9, axis=0)


def _are_sound(ratio: Floats, has_grown: Flags) -> Flags:
    """Faults only lower output, so the best devices are the sound ones, however few they are."""
    is_sound = ~np.isnan(ratio)
    is_unchanged = ~has_grown | np.all(has_grown | ~is_sound, axis=1, keepdims=True)
    for values, tolerance in ((_weekly(ratio), SOUND_WEEK), (ratio, SOUND_DAY)):
        ordered = -np.sort(-only(values, is_sound & is_unchanged), axis=1)
        # Among many, the very best is partly luck.
        best = known(ordered[:, [(len(ratio.T) + 4) // 10]], ordered[:, [0]])
        is_sound &= (values >= (1 - tolerance) * best) & (values <= (1 + SOUND_DAY) * best)
    return is_sound


def _by_shape(record: Record, members: Ints) -> list[Ints]:
    drive = record.hours.free_drive[:, members]
    kwh = record.hours.free_kwh[:, members] / record.size_kw[:, members]
    due = drive * quantile(divide(kwh, drive), 0.5, axis=1)[:, None]
    total = np.nansum(quantile(due, 0.5, axis=1), axis=1)
    is_sunny = total >= 0.8 * rolling_quantile(total, 31, 1)
    kwh, due = kwh[is_sunny], only(due, strong_hours(due))[is_sunny]
    morning, noon, afternoon = (
        day_ratio(kwh[..., hours], due[..., hours]) for hours in np.s_[:10, 10:14, 14:]
    )
    marks = []
    for shape in (divide(morning, afternoon), divide(2 * noon, morning + afternoon)):
        # A fault passes and an orientation stays, so a device's most ordinary days count.
        low, high = (quantile(np.log(only(shape, shape > 0)), q, axis=0) for q in (0.2, 0.8))
        marks.append(known(np.clip(0, low, high), 0))
    tree = linkage(np.column_stack(marks), "single", "chebyshev")
    labels = fcluster(tree, MAX_SHAPE_DIFFERENCE, "distance")
    counts, main = np.bincount(labels), np.bincount(labels).argmax()
    best_hour = np.fmax.reduce(quantile(divide(kwh, due), 0.5, axis=0), axis=1, initial=0)
    if counts[main] >= MIN_PEERS - 1:
        labels[(counts[labels] < MIN_PEERS) & (best_hour < MIN_GAIN)] = main
    return [members[labels == label] for label in np.unique(labels)]
