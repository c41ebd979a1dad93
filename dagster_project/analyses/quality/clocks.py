"""Each source's clock error by day, and the shifts that correct it."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from dagster_project.analyses.quality.findings import Finding, warning
from dagster_project.settings.options import site_of
from dagster_project.settings.signals import WEATHER_SIGNALS
from dagster_project.settings.sources import Source
from dagster_project.store.days import DayRange, date_of, number_of
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.arrays import Columns, Floats, known, rows_of
from models_py.quality.clock_drift import has_drift
from models_py.quality.clock_shifts import applied_shifts, clock_shifts, leftover_shifts, one_clock
from models_py.quality.daylight_edges import curve_interval_s, daylight_edges
from models_py.quality.time_grid import day_starts, local_days

EDGES = Table(
    "daylight_edges",
    "day_id integer, source_name varchar, is_weather boolean, dawn float, dusk float, peak float",
)
CLOCKS = Table(
    "source_clocks",
    """day_id integer, source_name varchar, shift_minutes double, weather_shift_minutes double,
    shift_s integer, weather_shift_s integer, leftover_s integer, weather_leftover_s integer""",
)
SHIFTS = Table(
    "stamp_shifts",
    """day_id integer, source_name varchar, signal varchar, shift_s integer, day_start_s bigint,
    day_end_s bigint""",
)
# Every day from each source's first to its last, with the edges that it has.
SOURCE_DAYS = """
    select * replace (is_weather is true as is_weather)
    from (
        select unnest(range(min(day_id), max(day_id) + 1)) as day_id, source_name
        from raw.series_days join raw.loads using (load_id)
        where $in_days group by plant_id, source_name
    )
    left join (from work.daylight_edges where $in_days) using (day_id, source_name)
    order by day_id
"""
# The months in which some region changes its clocks.
_SEASONS = {3, 4, 9, 10, 11}


def find_edges(stored: StoredPlant, days: DayRange, curves: pd.DataFrame) -> pd.DataFrame:
    """The rows of EDGES on these days, from their curves and those of the day on either side."""
    settings, found = stored.plant.settings, list[tuple[object, ...]]()
    parts: dict[tuple[str, bool, int], list[list[Floats]]] = defaultdict(list)
    for _, name, is_weather, length_s, *curve in curves.to_numpy():
        parts[name, is_weather, length_s].append(curve)
    for (name, is_weather, length_s), own in parts.items():
        start_s, means = np.hstack(own)
        order = np.argsort(start_s, kind="stable")
        edges = daylight_edges(start_s[order], means[order], length_s, site_of(settings))
        day_ids = stored.day_zero + local_days(edges.index.to_numpy(np.int64), 0, settings.timezone)
        is_wanted = (day_ids >= days.first) & (day_ids <= days.last)
        is_wanted &= np.diff(day_ids, prepend=0) > 0
        wanted = zip(day_ids[is_wanted], edges.to_numpy()[is_wanted].tolist(), strict=True)
        found += [(day_id, name, is_weather, *values) for day_id, values in wanted]
    return pd.DataFrame(found, columns=EDGES.column_names)


def find_clocks(stored: StoredPlant, days: Columns) -> Iterator[Finding]:
    """`days` has the plant's rows of SOURCE_DAYS."""
    for source in stored.plant.settings.sources:
        if (is_own := days["source_name"] == source.name).any():
            clock = _clock(stored, source, rows_of(days, is_own))
            yield CLOCKS, pd.DataFrame({"source_name": source.name, **clock})
            yield from _stamp_shifts(stored, source, clock)
            yield from _warnings(stored, source, clock)


def _clock(stored: StoredPlant, source: Source, days: Columns) -> Columns:
    """The columns of CLOCKS."""
    settings, length_s = stored.plant.settings, curve_interval_s(source.interval_s)
    day_ids, dates = np.unique(days["day_id"]), number_of(days["day_id"]).astype("datetime64[D]")
    all_dates = pd.DatetimeIndex(np.unique(dates))

    def shifts(*, is_weather: bool, drifts: bool = False) -> Floats:
        is_own = (days["is_weather"] == is_weather) & ~np.isnan(days["peak"])
        own = {name: days[name][is_own].astype(float) for name in ("dawn", "dusk", "peak")}
        edges = pd.DataFrame(own, dates[is_own])
        return clock_shifts(edges, all_dates, length_s, settings.timezone, drifts=drifts)

    sensors = shifts(is_weather=True)
    output, weather = one_clock(shifts(is_weather=False, drifts=has_drift(sensors)), sensors)
    clock, is_on = {"day_id": day_ids}, settings.quality.correct_clocks
    for prefix, minutes in (("", output), ("weather_", weather)):
        clock[f"{prefix}shift_minutes"] = minutes
        clock[f"{prefix}shift_s"] = applied_shifts(minutes, source.interval_s) * is_on
        clock[f"{prefix}leftover_s"] = leftover_shifts(minutes, source.interval_s) * is_on
    return clock


def _stamp_shifts(stored: StoredPlant, source: Source, clock: Columns) -> Iterator[Finding]:
    """A row for each signal and day that is moved."""
    zone = stored.plant.settings.timezone
    for signal in sorted({channel.signal for channel in source.channels}):
        shift_s = clock["weather_shift_s" if signal in WEATHER_SIGNALS else "shift_s"]
        if len(day_ids := clock["day_id"][shift_s != 0]):
            rows = {"day_id": day_ids, "source_name": source.name, "signal": signal}
            start_s, end_s = (day_starts(number_of(day_ids) + later, zone) for later in (0, 1))
            rows |= {"shift_s": shift_s[shift_s != 0], "day_start_s": start_s, "day_end_s": end_s}
            yield SHIFTS, pd.DataFrame(rows)


def _warnings(stored: StoredPlant, source: Source, clock: Columns) -> Iterator[Finding]:
    output, weather = known(clock["shift_minutes"], 0), known(clock["weather_shift_minutes"], 0)
    shifts = np.where(output != 0, output, weather)
    if not shifts.any():
        return
    worst, steps = shifts[np.abs(shifts).argmax()], np.diff(shifts)
    size = f"{abs(worst):.0f} minutes {'slow' if worst > 0 else 'fast'}"
    months = {date_of(day).month for day in clock["day_id"][1:][steps != 0].tolist()}
    if not steps.any():
        text, remedy = f"is {size}", "Check its time.zone and time.label, and the longitude."
    elif len(set(shifts)) == 2 and np.ptp(shifts) == 60 and months <= _SEASONS:
        text = f"is up to {size} for a part of the year, as from daylight-saving time"
        remedy = (
            "Set time.zone to the region if the logger changes its clock, and to standard if "
            "not. If the stamps carry a wrong offset, also set time.ignore_offsets."
        )
    else:
        how = "drifts" if has_drift(shifts) else "has been set wrong"
        text, remedy = f"{how}, and is up to {size}", "Have the logger set by a time server."
    if not stored.plant.settings.quality.correct_clocks:
        done = "They stay as they are, since quality.correct_clocks is off."
    elif clock["shift_s"].any() or clock["weather_shift_s"].any():
        done = "They are corrected to the nearest interval; see marts.clock_days."
    else:
        done = "That is less than an interval, so they stay as they are."
    if clock["leftover_s"].any() or clock["weather_leftover_s"].any():
        done += " The sun's position allows for the minutes that are left."
    if (output != weather).any():
        done += " Its weather and its output have different clocks."
    text = f'The clock of source "{source.name}" {text}. The stamps of {{days}} are off.'
    yield warning("clock", f"{text} {done} {remedy}", clock["day_id"][shifts != 0])
