"""A logger's clock error on each day, from the edges of its days.

Shade, cloud and a late inverter can only shorten a day. A shift is therefore claimed only where
light was logged in the dark, and whole hours go before other accounts that fit as well.
"""

from functools import lru_cache

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints, known, quantile, runs
from models_py.quality.clock_drift import Edges, has_drift, with_drift
from models_py.quality.daylight_edges import edge_scatter
from models_py.quality.paths import cheapest_path
from models_py.windows import rolling_quantile

# The shifts of a clock that was set wrong, in minutes.
_SHIFTS = np.arange(-48, 49) * 15.0
# The costs below are negative log-likelihoods. A day costs this much on a shift of whole hours, of
# half hours and of quarters. An interval blurs its edges, so a shift within one costs more.
HOUR_COST, HALF_HOUR_COST, QUARTER_COST, WITHIN_INTERVAL_COST = 0.03, 0.45, 0.7, 1.0
# Sunrise passes through an interval with the season, which mimics such a shift for fewer days.
MIN_BLURRED_DAYS = 120
# Setting a clock costs this much, and less by an hour on a day when the region changes its clocks.
STEP_COST, DAYLIGHT_SAVING_COST = 12.0, 6.0
# Twilight, and a stamp that is off by a part of its interval, put light this far into the dark.
TWILIGHT_MINUTES, TWILIGHT_INTERVALS = 8.0, 0.1
# Each so many minutes of light in the dark cost 1, and so do as many of the day's centre.
DARK_MINUTES, CENTRE_MINUTES = 7.0, 50.0
# A spell of shifted days has light in the dark on this share of them.
MIN_DARK_DAYS = 0.15
# One day proves little by itself.
MAX_DAY_COST = 5.0
# A day with less than this share of the peaks around it is too dull to show its edges.
MIN_PEAK_SHARE, PEAK_DAYS = 0.25, 15
# The light of a day that shows its edges is at most so much longer or shorter than the sun's.
MAX_LONGER_MINUTES, MAX_SHORTER_MINUTES = 75.0, 210.0
# A day's length may depart from that of its weeks by this, or by three times their scatter.
WEEKS_DAYS, MIN_LENGTH_TOLERANCE = 21, 15.0
# A few weeks of late dawns would bend a drift's line, so its days are compared with their season.
SEASON_DAYS = 91
# Edges that wander more than this from day to day follow something other than the sun.
MAX_SCATTER_MINUTES = 30.0
# Two witnesses that agree within this have one clock.
SAME_CLOCK_MINUTES = 30.0


def clock_shifts(
    edges: pd.DataFrame,
    dates: pd.DatetimeIndex,
    interval_s: int,
    zone: str,
    *,
    drifts: bool = False,
) -> Floats:
    """The minutes to add to the stamps of each of the consecutive `dates`; NaN if nothing tells.

    `edges` has the columns of `daylight_edges`, indexed by date. `zone` is the plant's.
    `drifts` says that another signal of the logger has proved a drift.
    """
    seen, rows = np.unique(edges.index.to_numpy("datetime64[D]"), return_index=True)
    dawn, dusk, peak = (edges[name].to_numpy()[rows] for name in ("dawn", "dusk", "peak"))
    days = (seen - dates.to_numpy("datetime64[D]")[0]).astype(int)
    is_used = peak >= MIN_PEAK_SHARE * rolling_quantile(peak, PEAK_DAYS)
    is_used[is_used] = _usable_days((dusk - dawn)[is_used])
    is_used &= (days >= 0) & (days < len(dates))
    days, dawn, dusk = days[is_used], dawn[is_used], dusk[is_used]
    if not len(days) or edge_scatter((dawn + dusk) / 2) > MAX_SCATTER_MINUTES:
        return np.full(len(dates), np.nan)
    twilight = TWILIGHT_MINUTES + TWILIGHT_INTERVALS * interval_s / 60
    shifts = np.zeros(len(dates))
    if np.maximum(dawn, -dusk).max() > twilight:
        changes = _daylight_saving(dates[0], len(dates), zone)
        steps = _steps(Edges(days, dawn, dusk), twilight, interval_s, changes)
        shifts = _on_all_days(steps, days, changes, len(dates))
    is_whole = _is_ordinary(_departure(dusk - dawn, SEASON_DAYS))
    edges_of_drift = Edges(days[is_whole], dawn[is_whole], dusk[is_whole])
    return with_drift(shifts, edges_of_drift, -np.inf if drifts else twilight, interval_s / 60)


def _steps(edges: Edges, twilight: float, interval_s: int, changes: Ints) -> Floats:
    """For each of the edges, the shift of a clock that is set now and then."""
    days, dawn, dusk = edges
    centre = (dawn + dusk) / 2
    dark = np.maximum(np.maximum(dawn[:, None] - _SHIFTS, _SHIFTS - dusk[:, None]) - twilight, 0)
    costs = dark / DARK_MINUTES + np.abs(centre[:, None] - _SHIFTS) / CENTRE_MINUTES
    costs = np.minimum(costs - costs.min(axis=1, keepdims=True), MAX_DAY_COST)
    costs += np.select(
        [_SHIFTS == 0, _SHIFTS % 60 == 0, _SHIFTS % 30 == 0],
        [0, HOUR_COST, HALF_HOUR_COST],
        QUARTER_COST,
    )
    is_blurred = ((_SHIFTS * 60) % interval_s > 0) & (interval_s >= 1800)
    costs += WITHIN_INTERVAL_COST * is_blurred
    after_change = np.searchsorted(days, changes).tolist()
    by_an_hour = dict.fromkeys(after_change, dict.fromkeys((-4, 4), DAYLIGHT_SAVING_COST))
    path = cheapest_path(costs, len(_SHIFTS) // 2, STEP_COST, by_an_hour)
    spells = [days[end - 1] - days[first] for first, end in runs(is_blurred[path])]
    if spells and max(spells) < MIN_BLURRED_DAYS:
        costs[:, is_blurred] = np.inf
        path = cheapest_path(costs, len(_SHIFTS) // 2, STEP_COST, by_an_hour)
    # The centre helps to place a step, but proves none.
    spell = np.cumsum(np.diff(path, prepend=0) != 0)
    in_dark = np.bincount(spell, dark[:, len(_SHIFTS) // 2] > 0) / np.maximum(np.bincount(spell), 1)
    return np.where(in_dark[spell] >= MIN_DARK_DAYS, _SHIFTS[path], 0)


def one_clock(output: Floats, weather: Floats) -> tuple[Floats, Floats]:
    """The shifts of a source's output and of its weather. Where they agree, the smaller counts.

    A file can hold the columns of two loggers, so each keeps a shift that differs.
    """
    # Two loggers differ by whole hours or drift apart. Any other difference is the output's own.
    is_odd = ((output - weather) % 60 > 0) & (not has_drift(output))
    output = np.where(is_odd & (np.abs(output - weather) > SAME_CLOCK_MINUTES), weather, output)
    is_apart = np.abs(output - weather) > SAME_CLOCK_MINUTES
    # A drift is apart from its beginning.
    spell = np.cumsum(
        (output == weather) | (np.abs(np.diff(output, prepend=0)) > SAME_CLOCK_MINUTES)
    )
    is_apart = np.bincount(spell, is_apart)[spell] > 0
    shared = np.where(np.abs(output) < np.abs(weather), output, known(weather, output))
    # A level sensor times a drift better than an array that faces to one side.
    shared = np.where(has_drift(weather) & (shared != 0), known(weather, output), shared)
    return np.where(is_apart, output, shared), np.where(is_apart, weather, shared)


def applied_shifts(minutes: Floats, interval_s: int) -> Ints:
    """The shifts in seconds, as whole intervals. A step needs three quarters of one to count."""
    intervals = known(minutes * 60 / interval_s, 0)
    is_moved = (np.abs(intervals) >= 0.75) | has_drift(minutes)
    return (np.round(intervals) * is_moved * interval_s).astype(np.int64)


def leftover_shifts(minutes: Floats, interval_s: int) -> Ints:
    """The seconds of a drift that whole intervals cannot correct."""
    left_s = known(minutes * 60 - applied_shifts(minutes, interval_s), 0)
    return np.round(left_s * has_drift(minutes)).astype(np.int64)


def _usable_days(shorter: Floats) -> Flags:
    """The days of ordinary length. An outage, snow or a battery moves one edge alone."""
    is_usable = (shorter >= -MAX_LONGER_MINUTES) & (shorter <= MAX_SHORTER_MINUTES)
    departure = _departure(shorter[is_usable], WEEKS_DAYS)
    if len(departure) < len(shorter) / 2 or quantile(departure, 0.5) > MAX_SCATTER_MINUTES:
        return np.zeros(len(shorter), dtype=bool)
    is_usable[is_usable] = _is_ordinary(departure)
    return is_usable


def _departure(shorter: Floats, window_days: int) -> Floats:
    return np.abs(shorter - rolling_quantile(shorter, window_days))


def _is_ordinary(departure: Floats) -> Flags:
    return departure <= np.maximum(3 * quantile(departure, 0.5), MIN_LENGTH_TOLERANCE)


@lru_cache(maxsize=16)
def _daylight_saving(first: pd.Timestamp, day_count: int, own_zone: str) -> Ints:
    """The days on which the plant's zone, or else Europe, America or Australia, changes clocks."""
    noon = pd.date_range(first + pd.Timedelta(hours=12), periods=day_count)
    found = []
    for zone in (own_zone, "America/New_York", "Europe/Berlin", "Australia/Sydney"):
        offsets = noon - noon.tz_localize(zone, nonexistent="shift_forward").tz_convert(None)
        found.append(np.flatnonzero(np.diff(offsets.asi8)) + 1)
    return found[0] if len(found[0]) else np.unique(np.concatenate(found))


def _on_all_days(steps: Floats, days: Ints, changes: Ints, day_count: int) -> Floats:
    """A step among days that tell nothing is put on a change of clocks, or else half-way."""
    shifts = np.full(day_count, steps[0])
    for at in np.flatnonzero(np.diff(steps)):
        first = (days[at] + days[at + 1] + 1) // 2
        within = changes[(changes > days[at]) & (changes <= days[at + 1])]
        if len(within) and abs(steps[at + 1] - steps[at]) == 60:
            first = within[np.abs(within - first).argmin()]
        shifts[first:] = steps[at + 1]
    return shifts
