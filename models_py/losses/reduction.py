"""Telling how each device ran in each interval, and reducing its day to the sums that fits read.

Each day is reduced by itself, so the order of arrival is no matter.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_dilation, binary_propagation

from models_py.arrays import Flags, Floats, Ints, divide, highest, known, median, only
from models_py.losses.plateaus import IDLE, LIMIT_TOLERANCE, MIN_EXCESS, find_plateaus
from models_py.losses.record import HOURS, MIN_PEERS, MIN_SHARE, TYPICAL_PR, DaySums, HourSums

# A device this far below the others is held by a limit of its own, or stopped in the interval.
BELOW_OTHERS = 0.85
_ALONG_DAY, _NEVER = np.array([[[True, True, True]]]), np.zeros((1, 1, 1), dtype=bool)


class Mode(IntEnum):
    """How a device ran. It is `TOLD` where only a code or a user says that it was held back.

    A `PLATEAU` is shared by all devices, and only their history tells a limit from a rating.
    """

    FREE = 0
    STOPPED = 1
    SETPOINT = 2
    EXPORT_LIMIT = 3
    CLIPPED = 4
    STOWED = 5
    PLATEAU = 6
    OWN_PLATEAU = 7
    TOLD = 8


class Intervals(NamedTuple):
    """Devices on one grid of time, as days by devices by intervals, or broadcasting to that.

    `corrected_poa` is the plane-of-array irradiance in kW/m2, corrected for the modules'
    temperature. On a day that is not `is_measured` it is the clear sky's. `down_share` is the share
    of the device that was down. Output `is_at_limit` of a set-point or of the export limit, and
    `is_told` where a status code or a user says that it was held back.
    """

    hours: float
    solar_hour: Ints
    corrected_poa: Floats
    is_measured: Flags
    power_kw: Floats
    down_share: Floats
    dc_kw: Floats
    rated_kw: Floats
    is_at_limit: Flags = _NEVER
    has_setpoint: Flags = _NEVER
    is_told: Flags = _NEVER
    is_stowed: Flags = _NEVER


class Marks(NamedTuple):
    """Shaped as `Intervals.power_kw`. `event` is the `Mode` of the limit or stow that was in force.

    `peer_poa` is the irradiance as the freely running devices saw it.
    """

    mode: Ints
    peer_poa: Floats
    event: Ints
    is_idle: Flags


def reduce_days(given: Intervals) -> tuple[DaySums, HourSums, Marks]:
    """The sums of each device's day and of its hours of solar time, and how it ran."""
    power = only(given.power_kw, ~np.isnan(given.corrected_poa))
    # What a meter would read if none of the inverters behind it were down.
    whole = only(power / np.maximum(1 - given.down_share, 0.5), given.down_share <= 0.5)
    marks = _marked(given, power, whole)
    mode, poa, peer_poa = marks.mode, given.corrected_poa, marks.peer_poa
    is_free = (mode == Mode.FREE) & ~np.isnan(power)
    is_stopped, is_own = mode == Mode.STOPPED, mode == Mode.OWN_PLATEAU
    is_capped = (mode != Mode.FREE) & ~(is_stopped | is_own)

    def total(values: Floats, is_counted: Flags) -> Floats:
        return np.where(is_counted, values, 0).sum(axis=2) * given.hours

    def hourly(values: Floats, is_counted: Flags) -> Floats:
        days, devices, _ = power.shape
        cell = np.arange(days * devices).reshape(days, devices, 1) * HOURS + given.solar_hour
        weights = np.where(is_counted, values, 0) * given.hours
        sums = np.bincount(cell.ravel(), weights.ravel(), days * devices * HOURS)
        return sums.reshape(days, devices, HOURS).astype(float)

    days = DaySums(
        actual_kwh=total(power, ~np.isnan(power)),
        peak_kw=highest(whole)[..., 0],
        capped_kwh=total(whole, is_capped),
        clipped_poa=total(poa, mode == Mode.CLIPPED),
        shared_kwh=total(whole, mode == Mode.PLATEAU),
        shared_poa=total(poa, mode == Mode.PLATEAU),
        shared_limit_kw=median(only(whole, mode == Mode.PLATEAU)),
        own_peer_poa=total(peer_poa, is_own),
        own_limit_kw=median(only(whole, is_own)),
        stopped_kwh=total(power, is_stopped),
        stopped_peer_poa=total(peer_poa, is_stopped),
    )
    hours = HourSums(
        free_kwh=hourly(whole, is_free),
        free_poa=hourly(poa, is_free),
        free_peer_poa=hourly(peer_poa, is_free),
        capped_poa=hourly(poa, is_capped),
        lone_poa=hourly(poa, is_stopped | is_own),
        lone_peer_poa=hourly(peer_poa, is_stopped | is_own),
    )
    return days, hours, marks


def _marked(given: Intervals, power: Floats, whole: Floats) -> Marks:
    is_known = ~np.isnan(whole)
    is_stopped = ~np.isnan(power) & ~is_known
    is_at_limit = given.is_at_limit & is_known
    # Inverters level off a little below their rating, and a meter lies behind a transformer.
    is_clipped = whole >= (1 - 2 * LIMIT_TOLERANCE) * np.maximum(given.rated_kw, highest(whole))
    is_clipped &= ~is_at_limit
    is_stowed = given.is_stowed & is_known
    is_shared, is_own = _limits(given, only(whole, ~is_stowed), is_clipped, is_at_limit)
    # A plant takes time to follow a set-point, which may also be logged by another clock.
    is_ordered = _widened((is_at_limit | is_shared) & given.has_setpoint) & is_known
    is_flat = is_shared & ~is_ordered
    is_within = (is_flat.cumsum(axis=2) > 0) & (is_flat[..., ::-1].cumsum(axis=2) > 0)[..., ::-1]
    # A word that only names what the readings show must not change its energy.
    is_told = given.is_told & is_known
    is_told &= is_flat | ~(is_within | given.has_setpoint | is_stowed | is_clipped)
    is_free = is_known & ~(is_ordered | is_at_limit | is_told | is_clipped | is_stowed)
    is_free &= ~(is_shared | is_own)

    is_steady = is_free & ~_widened(is_stopped | is_flat)
    peer_poa = _peer_poa(given, only(whole / given.dc_kw, is_steady & (whole > 0)))
    expected = _day_yield(only(whole / given.dc_kw, is_steady), peer_poa) * given.dc_kw * peer_poa
    is_idle, is_short = power < IDLE * expected, is_free & (whole < BELOW_OTHERS * expected)
    is_stopped = binary_propagation(is_stopped, _ALONG_DAY, is_stopped | is_free & is_idle)
    modes = {
        Mode.STOPPED: is_stopped | _widened(is_stopped) & is_short,
        Mode.SETPOINT: is_ordered & ~is_clipped,
        Mode.EXPORT_LIMIT: is_at_limit,
        Mode.TOLD: is_told,
        Mode.CLIPPED: is_clipped,
        Mode.STOWED: is_stowed,
        Mode.PLATEAU: is_flat | _widened(is_flat) & is_short & given.is_measured,
        Mode.OWN_PLATEAU: is_own,
    }
    events = {
        Mode.SETPOINT: given.has_setpoint & is_known & is_ordered.any(axis=2, keepdims=True),
        Mode.PLATEAU: is_within & is_known,
        Mode.STOWED: is_stowed,
    }
    mode, event = (np.select([*one.values()], [*one], Mode.FREE) for one in (modes, events))
    return Marks(mode, peer_poa, event, is_idle & (mode == Mode.SETPOINT))


def _widened(is_set: Flags) -> Flags:
    """With the interval on either side."""
    return np.asarray(binary_dilation(is_set, _ALONG_DAY))


def _limits(
    given: Intervals, whole: Floats, is_clipped: Flags, is_at_limit: Flags
) -> tuple[Flags, Flags]:
    """The intervals under a limit that the devices share, and under one of a device's own."""

    def plateaus(power: Floats) -> Flags:
        poa = np.broadcast_to(given.corrected_poa, power.shape).reshape(-1, power.shape[2])
        is_measured = np.broadcast_to(given.is_measured[..., 0], power.shape[:2]).ravel()
        rows = power.reshape(poa.shape)
        return find_plateaus(rows, poa, is_measured, given.hours).reshape(power.shape)

    is_running = whole > 0
    is_open = is_running & ~is_clipped & ~is_at_limit
    is_flat = plateaus(only(whole, is_open))
    running = is_running.sum(axis=1, keepdims=True)
    # Under a plant's limit the inverters may trade output, so that only their sum is flat.
    is_mostly_open = is_open.sum(axis=1, keepdims=True) > running / 2
    is_sum_flat = plateaus(only(np.nansum(whole, axis=1, keepdims=True), is_mostly_open))
    specific = only(whole / given.dc_kw, is_running)
    is_like_others = specific >= BELOW_OTHERS * median(specific, axis=1)[:, None]
    is_above_limit = specific * BELOW_OTHERS > median(only(specific, is_flat), axis=1)[:, None]
    is_all_flat = (is_flat.sum(axis=1, keepdims=True) > running / 2) & ~is_above_limit.any(
        axis=1, keepdims=True
    )
    is_shared = is_open & (is_sum_flat | is_all_flat) & (is_like_others | ~is_flat)
    # Without a sensor, even cloud can look flat, but it does not single out one device.
    is_outdone = specific < (1 - MIN_EXCESS) * highest(specific, axis=1)
    return is_shared, is_flat & ~is_shared & (given.is_measured | is_outdone)


def _peer_poa(given: Intervals, specific: Floats) -> Floats:
    """The irradiance as the freely running devices show it, scaled to the day's sum.

    A field of inverters sees passing clouds better than one sensor does.
    """
    present = (~np.isnan(given.power_kw)).any(axis=2, keepdims=True).sum(axis=1, keepdims=True)
    middle = median(specific, axis=1)[:, None]
    level = divide(
        np.nansum(specific, axis=2, keepdims=True),
        np.where(np.isnan(specific), 0, middle).sum(axis=2, keepdims=True),
    )
    peers = median(divide(specific, level), axis=1)[:, None]
    peers = only(peers, present >= np.where(given.is_measured, MIN_PEERS, 2))
    # While most devices are at a limit, those that run freely are the weak ones.
    running = (given.power_kw > 0).sum(axis=1, keepdims=True)
    is_typical = (~np.isnan(specific)).sum(axis=1, keepdims=True) > running / 2
    peers = only(peers, is_typical | ~given.is_measured)
    scale = divide(
        np.where(np.isnan(peers), 0, given.corrected_poa).sum(axis=2, keepdims=True),
        np.nansum(peers, axis=2, keepdims=True),
    )
    return known(peers * scale, given.corrected_poa)


def _day_yield(specific: Floats, peer_poa: Floats) -> Floats:
    """Each device's output for a unit of irradiance in the stronger hours, else its peers'."""
    is_strong = peer_poa > MIN_SHARE * highest(peer_poa)
    own = median(only(divide(specific, peer_poa), is_strong & (specific > 0)))
    return known(known(own, median(own)[:, None]), TYPICAL_PR)[..., None]
