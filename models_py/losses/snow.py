"""Snow: a sudden loss on all devices, in or after frost, that ends by melting."""

import numpy as np

from models_py.arrays import (
    Flags,
    Floats,
    divide,
    interpolated,
    known,
    last_known,
    only,
    quantile,
    runs,
)
from models_py.losses.record import Record
from models_py.losses.reference import Group
from models_py.windows import rolling_quantile

# Snow settles in air up to about this warm. A day this cold on average needs no other sign.
FROST_C, COLD_DAY_C = 2.0, 3.0
# Modules in the sun are warmer than the air, so only their lowest reading can stand in for it.
# The day's mean lies about this far above that.
MEAN_OVER_MIN_C = 3
# Snow falls from a sky at most this clear, on that day or the one before.
MAX_SNOWFALL_CLEARNESS = 0.6
# Output as a share of the usual: covered, dusted and clear again.
COVERED, DUSTED, CLEAR = 0.6, 0.8, 0.92
# Without a sensor, only a day darker than any overcast is known to be covered.
COVERED_UNMEASURED = 0.04
# Degree-days above freezing that clear any module.
MELT_DEGREE_DAYS = 25.0
# Snow on one array outlasts that on the others by at most this many days.
MAX_LAG_DAYS = 3
# A loss that stays the same for this many days is not melting.
STEADY_DAYS, STEADY_RANGE = 5, 0.08
# Without a thermometer: where snow is common in the three coldest months, and how long it lies.
SNOWY_LATITUDE, SNOWY_ALTITUDE_M, MAX_UNMEASURED_DAYS = 35.0, 1500.0, 10


def find_snow(record: Record, groups: list[Group]) -> Flags:
    """Which devices lay under snow, as days by devices."""
    days, hours = record.days, record.hours
    transmission = np.ones(hours.free_kwh.shape)
    for group in groups:
        transmission[:, group.members] = group.transmission[:, None]
    # Hours at a limit are left out; a device that reaches one is not under snow.
    stopped = divide(days.stopped_drive, days.stopped_drive + days.own_drive, 0)[..., None]
    light = (hours.free_light + hours.held_light * stopped) * transmission
    is_whole = light.sum(axis=2) > 0.3 * np.nansum(record.sky.light, axis=1)[:, None]
    # A logger that sleeps with its inverter leaves only a few rows on a day of snow.
    is_dark = days.stopped_drive > hours.free_drive.sum(axis=2)
    is_whole |= is_dark
    ratio = divide(hours.free_kwh.sum(axis=2) + days.stopped_kwh, light.sum(axis=2) * record.dc_kw)
    ratio = only(ratio, is_whole)

    hourly = divide(hours.free_kwh, hours.free_light * transmission * record.dc_kw[..., None])
    is_running = quantile(divide(hourly, quantile(ratio, 0.75, axis=0)[:, None]), 0.5, axis=1) > 0.8
    is_running &= (
        record.is_measured[:, None] & (record.sky.poa > 200) | ~record.is_measured[:, None]
    )
    is_stopped = (
        quantile(only(hours.held_light * stopped, record.dc_kw[..., None] > 0), 0.25, axis=1) > 0
    )
    is_sunny = (record.beam > 0.6) & record.is_measured[:, None] | ~record.is_measured[:, None]
    has_tripped = (is_stopped & is_sunny & (np.cumsum(is_running, axis=1) > 0)).sum(axis=1) > 0
    share = ratio / _usual(ratio, record.is_measured)
    share = np.where(is_dark, np.fmin(share, divide(ratio, quantile(ratio, 0.85, axis=0))), share)
    # What stuck trackers take is no sign of snow.
    share = np.where(record.is_stuck, np.where(share < COVERED / 2, share, np.nan), share)
    share = np.where(days.clipped_light > 0.2 * light.sum(axis=2), np.fmax(share, 1), share)
    return _covered_days(record, share, has_tripped) & (record.dc_kw > 0)


def _covered_days(record: Record, share: Floats, has_tripped: Flags) -> Flags:
    """`share` is each device's output over its usual one, with stopped hours counted in.

    `has_tripped` marks the days on which the plant ran well in sunshine and then stopped.
    """
    best, mean = quantile(share, 0.75), divide(np.nansum(share, 1), (~np.isnan(share)).sum(1))
    is_covered = best < np.where(record.is_measured, COVERED, COVERED_UNMEASURED)
    is_low = is_covered | record.is_measured & (mean < CLEAR)
    # A day without data neither begins nor ends a cover.
    is_low = last_known(only(is_low.astype(float), ~np.isnan(mean))) == 1
    warmth = record.weather["temp_mean_c"].to_numpy(float)
    may_fall = _may_fall(record) & ~has_tripped

    is_snow = np.zeros(share.shape, dtype=bool)
    for first, end in runs(is_low):
        starts = may_fall & (is_covered | record.is_measured & (best < DUSTED))
        if not starts[first:end].any():
            continue
        start = first + int(starts[first:end].argmax())
        # A plant that was down before the frost came is not under snow.
        if is_covered[first:start].sum() > 1 or has_tripped[first:start].any():
            continue
        end = _melted_by(start, end, mean, warmth, may_fall & is_covered)
        if not is_covered[start:end].any() and end - start > MAX_LAG_DAYS:
            continue
        is_snow[start:end] = True
        if end > start:
            is_lagging = np.ones(share.shape[1], dtype=bool)
            for day in range(end, min(end + MAX_LAG_DAYS, len(share))):
                is_lagging &= share[day] < CLEAR * quantile(share[day], 0.75)
                is_snow[day] |= is_lagging
            # A device that was down while the others ran is still down.
            if start:
                is_down = share[start - 1] < 0.1 * best[start - 1]
                is_snow[start : end + MAX_LAG_DAYS, is_down] = False
    return is_snow


def _is_snow_season(record: Record) -> Flags:
    """The days on which snow is assumed to be possible where no temperature is logged."""
    if abs(record.latitude) < SNOWY_LATITUDE and record.altitude_m < SNOWY_ALTITUDE_M:
        return np.zeros(len(record.dates), dtype=bool)
    months = (12, 1, 2) if abs(record.latitude) < 45 else (11, 12, 1, 2, 3)
    shift = 6 * (record.latitude < 0)
    return np.asarray(((record.dates.month + shift - 1) % 12 + 1).isin(months)) & (
        abs(record.latitude) > 23.5
    )


def _usual(ratio: Floats, is_measured: Flags) -> Floats:
    """Each device's better days around each day, from the days that it was not covered."""
    usual = np.full(ratio.shape, np.nan)
    for days in (is_measured, ~is_measured):
        if not days.any():
            continue
        own = only(ratio, days[:, None])
        level = rolling_quantile(only(own, own > COVERED * quantile(own, 0.85, axis=0)), 31, 0.7)
        usual[days] = np.column_stack([interpolated(device) for device in level.T])[days]
    return only(usual, usual > 0)


def _may_fall(record: Record) -> Flags:
    def lowest_since_yesterday(values: Floats) -> Floats:
        return np.fmin(values, np.r_[np.nan, values[:-1]])

    coldest, mean = (
        lowest_since_yesterday(record.weather[name].to_numpy(float))
        for name in ("temp_min_c", "temp_mean_c")
    )
    light = known(record.sky.light, 0)
    clearness = divide(light.sum(axis=1), divide(light, record.sky.clearness, 0).sum(axis=1))
    was_dull = lowest_since_yesterday(clearness) < MAX_SNOWFALL_CLEARNESS
    is_wintry = (coldest <= FROST_C) & ((mean <= COLD_DAY_C) | was_dull | ~record.is_measured)
    return np.where(np.isnan(coldest), _is_snow_season(record), is_wintry)


def _melted_by(start: int, end: int, share: Floats, warmth: Floats, is_fresh: Flags) -> int:
    """The day after the last that snow explains, which is `start` if it explains none."""
    degree_days = 0.0
    for day in range(start, end):
        recent = share[day : min(day + STEADY_DAYS, end)]
        if len(recent) == STEADY_DAYS and recent.min() > 0.1 and np.ptp(recent) < STEADY_RANGE:
            return day
        if is_fresh[day] and warmth[day] < 0:
            degree_days = 0.0
        if degree_days > MELT_DEGREE_DAYS:
            # Nothing but zeros, into the thaw, was an outage from the start.
            return day if np.nanmax(share[start : day + 1]) > COVERED_UNMEASURED else start
        unknown = MELT_DEGREE_DAYS / MAX_UNMEASURED_DAYS
        degree_days += unknown if np.isnan(warmth[day]) else max(warmth[day], 0)
    return end
