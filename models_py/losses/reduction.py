"""Reducing each device's day to the few sums that the fits over its history read.

Every interval is free, at the rating, under a limit, stowed or stopped. Nothing is priced here,
since that needs the history. Each day is reduced by itself, so the order of arrival is no matter.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_dilation, binary_propagation

from models_py.arrays import Flags, Floats, Ints, divide, highest, known, median, only
from models_py.losses.plateaus import IDLE, LIMIT_TOLERANCE, MIN_EXCESS, find_plateaus
from models_py.losses.record import HOURS, MIN_PEERS, MIN_SHARE, TYPICAL_PR, DaySums, HourSums

# A device this far below the others is held by a limit of its own, or stopped in the interval.
BELOW_OTHERS = 0.85
_ALONG_DAY = np.array([[[True, True, True]]])


class Intervals(NamedTuple):
    """Devices on one grid of time, as days by devices by intervals, or broadcasting to that.

    `corrected_poa` is the plane-of-array irradiance in kW/m2, corrected for the modules'
    temperature. On a day that is not `is_measured` it is the clear sky's. `down_share` is the share
    of the device that was down.
    """

    hours: float
    solar_hour: Ints
    corrected_poa: Floats
    is_measured: Flags
    power_kw: Floats
    down_share: Floats
    is_at_setpoint: Flags
    dc_kw: Floats
    rated_kw: Floats
    is_stowed: Flags = np.zeros((1, 1, 1), dtype=bool)


class Shortages(NamedTuple):
    """The intervals that were stopped or under a shared limit, shaped as `Intervals.power_kw`.

    `weight_kwh` is roughly what each lost, and NaN in all others. It shares out the day's loss.
    """

    weight_kwh: Floats
    is_limited: Flags
    is_idle: Flags


def reduce_days(given: Intervals) -> tuple[DaySums, HourSums, Shortages]:
    """The sums of each device's day and of its hours of solar time, and when it fell short."""
    power = only(given.power_kw, ~np.isnan(given.corrected_poa))
    is_stopped = (given.down_share > 0.5) & ~np.isnan(power)
    # What a meter would read if none of the inverters behind it were down.
    whole = only(power / np.maximum(1 - given.down_share, 0.5), ~is_stopped)
    peak = highest(whole)
    is_at_setpoint = given.is_at_setpoint & ~np.isnan(whole)
    # Inverters level off a little below their rating, and a meter lies behind a transformer.
    is_clipped = whole >= (1 - 2 * LIMIT_TOLERANCE) * np.maximum(given.rated_kw, peak)
    is_clipped &= ~is_at_setpoint
    is_stowed = given.is_stowed & ~np.isnan(whole) & ~(is_clipped | is_at_setpoint)
    is_shared, is_own = _limits(given, only(whole, ~is_stowed), is_clipped, is_at_setpoint)
    is_free = ~np.isnan(whole) & ~(is_clipped | is_shared | is_own | is_stowed)

    is_steady = is_free & ~binary_dilation(is_stopped, _ALONG_DAY)
    peer_poa = _peer_poa(given, only(whole / given.dc_kw, is_steady & (whole > 0)))
    expected = _day_yield(only(whole / given.dc_kw, is_steady), peer_poa) * given.dc_kw * peer_poa
    is_idle = is_free & (whole < IDLE * expected)
    is_stopped = binary_propagation(is_stopped, _ALONG_DAY, is_stopped | is_idle)
    is_short = is_free & (whole < BELOW_OTHERS * expected)
    is_stopped |= binary_dilation(is_stopped, _ALONG_DAY) & is_short
    is_free &= ~is_stopped
    above_rating = np.maximum(expected - known(given.rated_kw, np.inf), 0)

    def total(values: Floats, is_counted: Flags) -> Floats:
        return np.where(is_counted, values, 0).sum(axis=2) * given.hours

    def hourly(values: Floats, is_counted: Flags) -> Floats:
        days, devices, _ = power.shape
        cell = np.arange(days * devices).reshape(days, devices, 1) * HOURS + given.solar_hour
        weights = np.where(is_counted, values, 0) * given.hours
        sums = np.bincount(cell.ravel(), weights.ravel(), days * devices * HOURS)
        return sums.reshape(days, devices, HOURS).astype(float)

    def over_share(is_counted: Flags) -> Floats:
        return divide(total(above_rating, is_counted), total(expected, is_counted), 0)

    is_capped, is_lone = is_clipped | is_shared | is_stowed, is_stopped | is_own
    days = DaySums(
        actual_kwh=total(power, ~np.isnan(power)),
        peak_kw=peak[..., 0],
        part_down_kwh=total(whole - power, ~np.isnan(whole) & ~is_stopped),
        clipped_kwh=total(whole, is_clipped),
        clipped_poa=total(given.corrected_poa, is_clipped),
        shared_kwh=total(whole, is_shared),
        shared_poa=total(given.corrected_poa, is_shared),
        shared_over=over_share(is_shared),
        shared_limit_kw=median(only(whole, is_shared & ~is_at_setpoint)),
        own_kwh=total(whole, is_own),
        own_peer_poa=total(peer_poa, is_own),
        own_over=over_share(is_own),
        own_limit_kw=median(only(whole, is_own)),
        stopped_kwh=total(power, is_stopped),
        stopped_peer_poa=total(peer_poa, is_stopped),
        stopped_over=over_share(is_stopped),
        stowed_kwh=total(whole, is_stowed),
        stowed_poa=total(given.corrected_poa, is_stowed),
    )
    hours = HourSums(
        free_kwh=hourly(whole, is_free),
        free_poa=hourly(given.corrected_poa, is_free),
        free_peer_poa=hourly(peer_poa, is_free),
        capped_poa=hourly(given.corrected_poa, is_capped),
        lone_poa=hourly(given.corrected_poa, is_lone),
        lone_peer_poa=hourly(peer_poa, is_lone),
    )
    lacking = np.maximum(expected - above_rating - np.maximum(power, 0), IDLE**2 * expected)
    weight = only(lacking * given.hours, is_stopped | is_shared)
    return days, hours, Shortages(weight, is_shared & ~is_stopped, power < IDLE * expected)


def _limits(
    given: Intervals, whole: Floats, is_clipped: Flags, is_at_setpoint: Flags
) -> tuple[Flags, Flags]:
    """The intervals under a limit that the devices share, and under one of a device's own."""

    def plateaus(power: Floats) -> Flags:
        poa = np.broadcast_to(given.corrected_poa, power.shape).reshape(-1, power.shape[2])
        is_measured = np.broadcast_to(given.is_measured[..., 0], power.shape[:2]).ravel()
        rows = power.reshape(poa.shape)
        return find_plateaus(rows, poa, is_measured, given.hours).reshape(power.shape)

    is_running = whole > 0
    is_open = is_running & ~is_clipped & ~is_at_setpoint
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
    return is_shared | is_at_setpoint, is_flat & ~is_shared & (given.is_measured | is_outdone)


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
