"""From a logger's clock to a grid of intervals in UTC. Times are seconds since 1970."""

import datetime as dt
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints

DAY_S = 86400
# How far a stamp lies into its interval. An instant stands for the interval around it.
STAMP_POSITION = {"start": 0.0, "middle": 0.5, "instant": 0.5, "end": 1.0}
# This many stamps in a row show a pace, which is one of these seconds.
_PACE_STAMPS = 11
_PACES = np.array([1.0, 2, 5, 10, 15, 20, 30, 60, 120, 180, 300, 360, 600, 900, 1200, 1800, 3600])


class Grid(NamedTuple):
    """Intervals that start `phase_s` after each multiple of `interval_s`."""

    interval_s: int
    phase_s: int


def zone_offsets(clock_s: Floats, zone: str) -> tuple[Floats, Floats]:
    """A clock time's UTC offset on its first and on its second occurrence.

    They differ in the repeated autumn hour, and are NaN in the hour that spring skips.
    """
    clock = pd.to_datetime(np.floor(clock_s).astype("int64"), unit="s")

    def offsets(is_summer: bool) -> Floats:
        placed = clock.tz_localize(zone, np.full(len(clock), is_summer), nonexistent="NaT")
        return (clock - placed.tz_convert(None)).total_seconds().to_numpy()

    one, other = offsets(True), offsets(False)
    return np.maximum(one, other), np.minimum(one, other)


def named_offset(word: str, zone: str, year: int) -> float:
    """The offset that an abbreviation such as CEST has in the zone; NaN if it is not the zone's."""
    # A zone such as UTC+09:30 is a bare offset, without names.
    for month in () if ":" in zone else (1, 7):
        moment = dt.datetime(year, month, 15, tzinfo=ZoneInfo(zone))
        if moment.tzname() == word:
            return (moment.utcoffset() or dt.timedelta()).total_seconds()
    return 0.0 if word == "GMT" else np.nan


def is_second_pass(clock_s: Floats) -> Flags:
    """Which of one device's stamps in a repeated hour, oldest row first, came after the change."""
    steps_back = np.flatnonzero(np.diff(clock_s) < 0)
    if steps_back.size:
        # With whole files pasted together, the passes take turns.
        return np.searchsorted(steps_back, np.arange(clock_s.size)) % 2 == 1
    # Hourly data, or rows sorted by their stamps: each stamp stands twice.
    distinct, first, counts = np.unique(clock_s, return_index=True, return_counts=True)
    if (counts > 1).sum() * 2 <= distinct.size:
        return np.zeros(clock_s.size, dtype=bool)
    group = np.searchsorted(distinct, clock_s)
    return np.arange(clock_s.size) - first[group] >= counts[group] / 2


def is_day_end(clock_s: Floats) -> Flags:
    """Which of one device's stamps, oldest first, write the end of a day as 00:00 of that day."""
    before, after = np.r_[np.nan, clock_s[:-1]], np.r_[clock_s[1:], np.inf]
    follows_evening = (before - clock_s >= DAY_S - 3600) & (before - clock_s < DAY_S)
    return (clock_s % DAY_S == 0) & follows_evening & (after > clock_s + DAY_S)


def stamp_spacing(clock_s: Floats, interval_s: int) -> Floats:
    """The seconds that each of one device's rows stands for.

    That is `interval_s`, unless the stamps around it keep another pace. Rows can be missing, so a
    slower pace counts only where nearly all stamps keep it.
    """
    stamps, places = np.unique(clock_s, return_inverse=True)
    if len(stamps) <= _PACE_STAMPS or interval_s == DAY_S:
        return np.full(len(clock_s), float(interval_s))
    steps = pd.Series(np.diff(stamps, prepend=2 * stamps[0] - stamps[1]))
    if interval_s in _PACES and (steps == interval_s).all():
        return np.full(len(clock_s), float(interval_s))
    pace = steps.rolling(_PACE_STAMPS, center=True, min_periods=1).median().to_numpy()
    # Loggers keep round paces, whatever the seconds of their stamps.
    pace = _PACES[np.abs(np.log(pace[:, None] / _PACES)).argmin(axis=1)]
    is_kept = pd.Series(np.abs(steps / pace - 1) < 0.1)
    is_steady = is_kept.rolling(3 * _PACE_STAMPS, center=True, min_periods=1).mean() > 0.7
    is_slower = (np.abs(steps / np.median(pace) - 1) < 0.1).mean() > 0.9 and pace.min() > interval_s
    is_other = is_steady.to_numpy() & ((pace < 0.7 * interval_s) | is_slower)
    return np.asarray(np.where(is_other, pace, interval_s)[places])


def centred(clock_s: Floats, spacing_s: Floats, interval_s: int, label: str) -> Floats:
    """The stamps that intervals of `interval_s` would have, if they had the same middles."""
    return np.asarray(clock_s + (STAMP_POSITION[label] - 0.5) * (interval_s - spacing_s))


def snap(clock_s: Floats, utc_offset_s: Floats, interval_s: int, label: str) -> tuple[Ints, Ints]:
    """The start of each stamp's interval, and how far off the clock's nearest grid point it was.

    At 5 minutes with label `start`, 14:17 is the interval from 14:15. A tie goes to the earlier.
    """
    into_s = int(STAMP_POSITION[label] * interval_s)
    # Only stamps that name the middle stand between the clock's grid points.
    lag_s = into_s if label == "middle" else 0
    point = np.ceil((clock_s - lag_s) / interval_s - 0.5) * interval_s + lag_s
    start = point - into_s - utc_offset_s
    return start.astype(np.int64), np.round(clock_s - point).astype(np.int64)


def snap_to_days(clock_s: Floats, label: str) -> tuple[Ints, Ints]:
    """The same for daily totals, whose intervals start at midnight in UTC.

    A `counter` that is read in the morning closes the day before.
    """
    back_s = {"end": 1, "counter": DAY_S // 2}.get(label, 0)
    start = ((clock_s - back_s) // DAY_S * DAY_S).astype(np.int64)
    return start, np.zeros_like(start)


def local_days(start_s: Ints, interval_s: int, zone: str) -> Ints:
    """The local day, counted from 1970, that holds the middle of each interval."""
    if interval_s == DAY_S:
        return start_s // DAY_S
    middle = pd.to_datetime(start_s + interval_s // 2, unit="s", utc=True)
    return middle.tz_convert(zone).tz_localize(None).as_unit("s").asi8 // DAY_S


def day_starts(days: Ints, zone: str) -> Ints:
    """The moment at which each local day begins."""
    midnight = pd.to_datetime(days, unit="D")
    placed = midnight.tz_localize(zone, np.ones(len(days), bool), nonexistent="shift_forward")
    return placed.as_unit("s").asi8


def day_slots(days: Ints, grid: Grid, zone: str) -> tuple[Ints, Ints]:
    """Every interval of the given local days, as (day, start). A day may have 23 or 25 hours."""
    # Going from UTC to local time is never ambiguous, even where the clock changes at midnight.
    utc_days = np.unique(np.concatenate([days - 1, days, days + 1]))
    starts = (utc_days[:, None] * DAY_S + np.arange(grid.phase_s, DAY_S, grid.interval_s)).ravel()
    found = local_days(starts, grid.interval_s, zone)
    is_wanted = np.isin(found, days)
    return found[is_wanted], starts[is_wanted]


def days_of_year(days: Floats) -> Ints:
    """From 1 on, of whole days counted from 1970."""
    dates = days.astype(int).astype("datetime64[D]")
    return np.asarray((dates - dates.astype("datetime64[Y]")).astype(int) + 1)
