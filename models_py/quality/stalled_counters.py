"""Counters that repeat their last value while the link is down, and then catch up.

A counter also stands still in an outage, but then it goes on with an ordinary step.
"""

import numpy as np

from models_py.arrays import Columns, Flags, Floats, divide, known, only, quantile, runs
from models_py.quality.time_grid import DAY_S

# A catch-up is this many times the next step, and what the device usually makes in that time.
MIN_OVER_STEP = 1.5
# It is also this share of a step in full sun, and this many times the counter's resolution.
MIN_PEAK_SHARE, MIN_RESOLUTIONS = 0.25, 2.5
# A larger one than this multiple of what the stall's light offered is a leap, and no energy.
MAX_OVER_IRRADIANCE = 1.5
# With less than these shares of the measured light's energy, or of a good day's without a sensor,
# the device was down for a part of the stall.
MIN_IRRADIANCE_SHARE, MIN_GOOD_DAY_SHARE = 0.6, 0.08
# The days on either side of a stall that show what the device usually makes.
NEAR_DAYS = 7
# A sensor, or the device's own power, must cover this share of a stall to speak for it.
MIN_COVERED = 0.9
# A daily counter falls to under this share of itself on most days.
MAX_RESET_SHARE = 0.1


def suspect_spans(days: Columns, interval_s: int) -> list[tuple[int, int]]:
    """The first and last index of the days that `mend_stalls` needs, for each group of stalls.

    `days` is in order. It has the `rise_count`, the `least_step` and `high_step` of the counter
    while it ran, and its `catch_up`: the largest step that ended a standstill and dwarfed the next.
    """
    peak = quantile(days["high_step"], 0.9)
    least = max(MIN_PEAK_SHARE * peak, MIN_RESOLUTIONS * quantile(days["least_step"], 0.1))
    at = np.arange(len(days["catch_up"]))
    last_run = np.r_[0, np.maximum.accumulate(np.where(days["rise_count"] > 0, at, 0))[:-1]]
    most = peak * (at - last_run + 1) * DAY_S / interval_s
    is_needed = np.zeros(len(at), dtype=bool)
    for day in np.flatnonzero((days["catch_up"] > least) & (days["catch_up"] < most)):
        is_needed[max(last_run[day] - NEAR_DAYS, 0) : day + NEAR_DAYS + 1] = True
    return [(first, end - 1) for first, end in runs(is_needed)]


def mend_stalls(
    totals: Floats, day_ids: Floats, interval_s: int, irradiance: Floats, power_kw: Floats
) -> tuple[Floats, Flags]:
    """What a counter would have read with a working link, and which readings that replaces.

    The `totals` are kWh on an even grid, and the other signals are means since the reading before.
    A result is NaN where a daily counter was reset unseen, and its energy is lost.
    """
    seen = np.flatnonzero(~np.isnan(totals))
    changes = np.diff(totals[seen])
    steps = np.diff(totals, prepend=np.nan)
    running = only(steps, (steps > 0) & (np.r_[np.nan, steps[:-1]] > 0))
    good_day = _good_day(steps, running, interval_s)
    resolution = quantile(changes[changes > 0], 0)
    least = max(MIN_PEAK_SHARE * good_day.max(), MIN_RESOLUTIONS * resolution)
    resets = (totals[seen[1:]] < MAX_RESET_SHARE * totals[seen[:-1]]) & (changes < 0)
    is_daily = resets.sum() > len(np.unique(day_ids[seen[1:][changes > 0]])) / 2

    mended, is_mended = totals.copy(), np.zeros(len(totals), dtype=bool)
    for first, end in runs(changes == 0):
        if end == len(changes):
            continue
        stalled, last_repeat, back = seen[[first, end, end + 1]]
        start, from_kwh = stalled, totals[stalled]
        if is_daily and day_ids[back] != day_ids[stalled]:
            start, from_kwh = np.searchsorted(day_ids, day_ids[back]) - 1, 0
        energy_kwh, part = totals[back] - from_kwh, slice(start + 1, back + 1)
        ordinary = max(
            good_day[last_repeat + 1 : back + 1].sum(), *known(steps[back + 1 :][:1], 0), 0
        )
        own_kwh = np.nansum(power_kw[part]) * interval_s / 3600
        if energy_kwh <= max(MIN_OVER_STEP * ordinary, least) or own_kwh > MIN_COVERED * energy_kwh:
            continue
        amounts = _spread(energy_kwh, part, good_day, running, irradiance)
        if amounts is not None:
            mended[stalled + 1 : start + 1] = np.nan
            mended[start + 1 : back] = from_kwh + np.cumsum(amounts)[:-1]
            is_mended[stalled + 1 : back] = True
    return mended, is_mended & ~np.isnan(totals)


def _good_day(steps: Floats, running: Floats, interval_s: int) -> Floats:
    """For each reading, the step of the better days at that time of day. It needs no clock."""
    count = DAY_S // interval_s
    every, ran = (
        np.pad(one, (0, -len(one) % count), constant_values=np.nan).reshape(-1, count)
        for one in (steps.clip(min=0), running)
    )
    # The first step of a day follows a standstill, so only the median of all steps shows it.
    good = np.fmax(quantile(ran, 0.8, axis=0), quantile(every, 0.5, axis=0))
    return np.resize(known(good, 0), len(steps))


def _spread(
    energy_kwh: float, part: slice, good_day: Floats, running: Floats, irradiance: Floats
) -> Floats | None:
    """The energy of each interval of a stall; None if the device cannot have made so much."""
    good, measured = good_day[part], irradiance[part]
    is_strong = running > MIN_PEAK_SHARE * good_day.max()
    kwh_per_irradiance = quantile(divide(running, irradiance)[is_strong], 0.5)
    lit = np.minimum(measured.clip(min=0) * kwh_per_irradiance, good_day.max())
    # A sensor behind the same link repeats its value too.
    is_live = ~np.isnan(lit) & (np.diff(measured, prepend=np.nan) != 0)
    offers = [(good, MIN_GOOD_DAY_SHARE)]
    if good[is_live].sum() > MIN_COVERED * good.sum():
        offers.insert(0, (known(lit, 0), MIN_IRRADIANCE_SHARE))
    for offered, min_share in offers:
        share = float(divide(np.array(energy_kwh), offered.sum()))
        if share < min_share:
            # The outage stays one. Nothing tells when it ended, so the energy is put last.
            return np.diff(np.minimum(np.cumsum(offered[::-1]), energy_kwh), prepend=0)[::-1]
        if share <= MAX_OVER_IRRADIANCE:
            return offered * share
    return None
