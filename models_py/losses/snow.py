"""Snow: a sudden loss on several devices at once, in or after frost, that ends by melting."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, highest, known, median, only, runs, upper
from models_py.losses.record import MIN_SHARE, OVERCAST, Record, day_ratio
from models_py.physics.insolation import declination_deg
from models_py.quality.warnings import DataWarning
from models_py.steps import MIN_DAYS
from models_py.windows import MONTH, WEEK, rolling_quantile

# Output as a share of the usual: darker than any overcast, covered, dusted and bare again.
DARK, COVERED, DUSTED, BARE = 0.04, 0.6, 0.8, 0.91
# Melting snow holds a module near freezing. It warms with the share of the light that gets through.
COVERED_C, BARE_RISE_C = 5.0, 20.0
# On a day of frost, snow is so likely that only much warmer modules rule it out.
COVERED_IN_FROST_C = 12.0
# The day's mean temperature lies about this far above the lowest of its modules.
MEAN_OVER_MIN_C = 3
# Without a thermometer, snow is possible from this latitude, to which each metre of altitude adds
# some degrees. It falls until a month after the noon sun has passed this zenith angle, and in no
# place for longer than a month into the summer half of the year.
SNOWY_LATITUDE, DEGREES_PER_M, SNOWY_ZENITH = 35.0, 0.005, 42.0


class _Signs(NamedTuple):
    """Days by devices, but for the days on which the plant `has_tripped`: it ran and then stopped.

    `share` is the output over the usual one. A device `is_warm` if its modules were too warm for
    snow while it lost that output, and its cover `thins` if it ran well below its level
    without stopping, or if the devices came back unevenly.
    """

    share: Floats
    has_tripped: Flags
    is_warm: Flags
    thins: Flags


def find_snow(record: Record, transmission: Floats) -> Flags:
    """Which devices lay under snow, as days by devices. `transmission` also has the hours."""
    is_snow, could_fall = np.zeros(record.dc_kw.shape, dtype=bool), may_fall(record)
    if not could_fall.any():
        return is_snow
    signs = _signs(record, transmission)
    share, has_tripped = signs.share, signs.has_tripped
    carried = pd.DataFrame(share).ffill().to_numpy()
    best, is_covered = upper(share)[:, None], share < COVERED
    is_dimmed = best < DUSTED
    # Snow may lie on the flatter arrays alone, but only a fault stops some and spares the rest.
    is_partial = (is_covered.sum(axis=1) > 1) & (is_covered & (share > 0)).any(axis=1)
    is_partial |= (is_covered.sum(axis=1) > 1) & (best[:, 0] < BARE)
    is_possible = (could_fall & ~has_tripped)[:, None]
    may_begin = (is_dimmed | is_partial[:, None] & is_covered) & is_possible
    for device in np.flatnonzero(may_begin.any(axis=0)):
        own = share[:, device]
        # A day without data neither begins nor ends a cover.
        for first, end in runs(carried[:, device] < BARE):
            start = first + int(may_begin[first:end, device].argmax())
            # A device that was down before the frost came, or while others ran, is not under snow.
            was_down = (own[first:start] < DARK).any() or (own[first:start] < COVERED).sum() > 1
            if may_begin[start, device] and not was_down and not has_tripped[first:start].any():
                end = _melted_by(record, start, end, own, could_fall & is_covered[:, device], best)
                end = _shown_until(record, signs, int(device), start, end)
                is_snow[start:end, device] = (
                    is_covered[start:end, device].any() or end - start <= MIN_DAYS
                )
    return is_snow & (record.dc_kw > 0)


def snow_warnings(record: Record, is_snow: Flags) -> list[DataWarning]:
    guessed = is_snow.any(axis=1) & record.weather["temp_min_c"].isna().to_numpy()
    text = (
        f"{guessed.sum()} winter days {{days}} have little or no output and no temperature. "
        "They are booked as snow, and may have been outages. Add a temp_air or temp_module signal."
    )
    return [record.warning("snow", text, guessed)] if guessed.any() else []


def may_fall(record: Record) -> Flags:
    """The days of frost or after it. Without a thermometer, those of the snowy season."""
    coldest, mean = (
        _lowest_since_yesterday(record.weather[name].to_numpy(float))
        for name in ("temp_min_c", "temp_mean_c")
    )
    frost_c = record.options.frost_c
    is_wintry = (coldest <= frost_c) & ((mean <= frost_c + 1) | _was_dull(record))

    latitude = abs(record.latitude) + DEGREES_PER_M * record.altitude_m
    sun = np.sign(record.latitude) * declination_deg(record.dates - pd.Timedelta(days=MONTH))
    is_season = (sun < min(latitude - SNOWY_ZENITH, 0)) & (latitude >= SNOWY_LATITUDE)
    return np.where(np.isnan(coldest), is_season & (2 * abs(record.latitude) > latitude), is_wintry)


def _lowest_since_yesterday(values: Floats) -> Floats:
    return np.fmin(values, np.r_[np.nan, values[:-1]])


def _was_dull(record: Record) -> Flags:
    """Whether the day or the one before may have had the clouds to snow from."""
    poa = known(record.sky.poa, 0)
    clearness = divide(poa.sum(axis=1), divide(poa, record.sky.clearness, 0).sum(axis=1))
    return (_lowest_since_yesterday(clearness) < 1 - OVERCAST) | ~record.is_measured


def _shown_until(record: Record, signs: _Signs, device: int, start: int, end: int) -> int:
    """The day after the last with evidence of snow: cold modules, or a cover that thins."""
    days = slice(start, end), device
    share, is_warm, thins = signs.share[days], signs.is_warm[days], signs.thins[days]
    if start == end or (is_warm[0] and not thins[1:].any()):
        return start
    # A mere standstill needs clouds before it, or must last until a thaw.
    mean_c = record.weather["temp_mean_c"].to_numpy(float)
    is_frozen = (mean_c[end - 1 : end + 1] < 0).all()
    if not (share > DARK).any() and not _was_dull(record)[start] and (is_frozen or len(share) == 1):
        return start
    # The patch with the sensor can be bare first. A loss that ends with the frost was still snow.
    if not is_warm[0] and (mean_c[start:end] < 0).all() and (mean_c[end : end + 1] > 0).any():
        return end
    return start + int(np.flatnonzero(thins | ~is_warm)[-1]) + 1


def _signs(record: Record, transmission: Floats) -> _Signs:
    days, hours, is_measured = record.days, record.hours, record.is_measured[:, None]
    # Hours at a limit are left out; a device that reaches one is not under snow.
    stopped = divide(days.stopped_peer_poa, days.stopped_peer_poa + days.own_peer_poa, 0)
    stopped = hours.lone_poa * stopped[..., None]
    poa = ((hours.free_poa + stopped) * transmission).sum(axis=2)
    # A logger that sleeps with its inverter leaves only a few rows on a day of snow.
    is_whole = poa > MIN_SHARE * np.nansum(record.sky.poa, axis=1)[:, None]
    is_dark = days.stopped_peer_poa > hours.free_peer_poa.sum(axis=2)
    is_whole |= is_dark
    made = np.maximum(hours.free_kwh.sum(axis=2) + days.stopped_kwh, 0)
    ratio, share = only(divide(made, poa * record.dc_kw), is_whole), np.full(poa.shape, np.nan)
    for is_kind in filter(np.any, (is_measured, ~is_measured)):
        own = only(ratio, is_kind)
        bare = only(own, own > COVERED * upper(own, axis=0))
        level = pd.DataFrame(rolling_quantile(bare, MONTH, 1 - MIN_SHARE))
        level = level.interpolate(limit_direction="both").to_numpy()
        share = known(share, divide(own, level))
    # Without a sensor, the best device shows the weather, unless it is dark itself.
    share = np.where(is_measured | (highest(share) < DARK), share, divide(share, highest(share)))
    share = np.where(is_dark, np.fmin(share, divide(ratio, upper(ratio, axis=0))), share)
    # What stuck trackers take is no sign of snow.
    share = only(share, ~record.is_stuck | (share < COVERED / 2))
    # Nor is what a roof lacks that faces away from the sun.
    share = only(share, (share < DARK) | (poa > COVERED * (hours.free_poa + stopped).sum(axis=2)))
    share = np.where(days.clipped_poa > MIN_SHARE * poa, np.fmax(share, 1), share)

    hourly = divide(hours.free_kwh, hours.free_poa * transmission * record.dc_kw[..., None])
    is_sunny = record.beam > 0.5
    has_run = median(divide(hourly, upper(ratio, axis=0)[:, None]), axis=1) > DUSTED
    is_stopped = median(only(stopped, record.dc_kw[..., None] > 0), axis=1) > 0
    has_run &= record.sky.poa > MIN_SHARE * highest(record.sky.poa)
    is_tripped = is_stopped & is_sunny & (np.cumsum(has_run & is_sunny, axis=1) > 0)

    offered = (hours.free_poa + stopped) * transmission
    gone = offered * np.clip(1 - known(hourly / upper(ratio, axis=0)[:, None], 0), 0, 1)
    temp_c = only(record.sky.temp_module, record.flag("has_module_sensor")[:, None])
    is_frosty = record.weather[["temp_mean_c"]].to_numpy(float) < 0
    most_c = np.where(is_frosty, COVERED_IN_FROST_C, COVERED_C) + BARE_RISE_C * share
    lost_at_c = day_ratio(gone * temp_c[:, None], gone)
    # The day's share, without the hours of standstill.
    running = share * divide(offered.sum(axis=2), (hours.free_poa * transmission).sum(axis=2))
    thins = (share > DARK) & (running < np.where(record.is_bright, BARE, DUSTED)[:, None])
    thins |= np.fmin.reduce(share, axis=1, keepdims=True) < np.minimum(highest(share), 1) - 2 * DARK
    # Not even a bare module gets this warm beside snow, whatever the air's thermometer says.
    thins &= ~(lost_at_c > COVERED_IN_FROST_C + BARE_RISE_C)
    return _Signs(share, np.asarray(is_tripped.any(axis=1)), lost_at_c > most_c, thins)


def _melted_by(
    record: Record, start: int, end: int, share: Floats, is_fresh: Flags, best: Floats
) -> int:
    """The day after the last that snow explains, which is `start` if it explains none."""
    warmth, most = record.weather["temp_mean_c"].to_numpy(float), record.options.melt_degree_days
    degree_days, days = 0.0, record.options.min_fault_days
    for day in range(start, end):
        # A loss that stays the same is not melting.
        recent = share[day : min(day + days, end)]
        if len(recent) == days and recent.min() > 2 * DARK and np.ptp(recent) < 2 * DARK:
            return day
        if is_fresh[day] and warmth[day] < 0:
            degree_days = 0.0
        is_left_behind = day - start >= WEEK and (best[day - WEEK : day] > BARE).all()
        if degree_days > most or (is_left_behind and share[day] < DARK):
            # Nothing but zeros, into the thaw, was an outage from the start.
            return day if (share[start : day + 1] > DARK).any() else start
        degree_days += most / (2 * WEEK) if np.isnan(warmth[day]) else max(warmth[day], 0)
    return end
