"""Each source's clock error by day, and the shifts that correct it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from dagster_project.settings.options import site_of
from dagster_project.settings.plant import PlantSettings
from dagster_project.settings.signals import WEATHER_SIGNALS
from dagster_project.settings.sources import Source
from dagster_project.store.days import date_of
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Floats
from models_py.quality.clock_shifts import (
    applied_shifts,
    clock_shifts,
    has_drift,
    leftover_shifts,
    one_clock,
)
from models_py.quality.daylight_edges import curve_interval_s, daylight_edges
from models_py.quality.time_grid import day_starts, local_days
from models_py.quality.warnings import DataWarning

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
# The months in which some region changes its clocks.
_SEASONS = (3, 4, 9, 10, 11)
_SPANS = """
    select source_name, min(day_id) as day_id, max(day_id) as last_day
    from raw.series_days join raw.loads using (load_id)
    where $in_days group by plant_id, source_name
"""
_CURVES = "from work.logged_curves where $in_days order by day_id"


class Logged(NamedTuple):
    """A source's first and last day, and the stamps and values of its curves by `is_weather`."""

    first: int
    last: int
    curves: dict[bool, tuple[Floats, Floats]]


def read_logged(group: Group) -> list[dict[str, Logged]]:
    """For each plant, by source."""
    found = []
    for spans, days in zip(group.read(_SPANS), group.read(_CURVES), strict=True):
        sources = {name: Logged(first, last, {}) for name, first, last in spans.to_numpy(object)}
        starts_s, means = days["starts_s"].to_numpy(), days["means"].to_numpy()
        for (name, is_weather), rows in days.groupby(["source_name", "is_weather"]).indices.items():
            if name in sources:
                curve = np.concatenate(starts_s[rows]), np.concatenate(means[rows])
                sources[name].curves[bool(is_weather)] = curve
        found.append(sources)
    return found


def source_clocks(settings: PlantSettings, logged: dict[str, Logged]) -> pd.DataFrame:
    """The rows of CLOCKS."""
    sources = (source for source in settings.sources if source.name in logged)
    found = stacked(_source_clock(settings, source, logged[source.name]) for source in sources)
    return found.reindex(columns=CLOCKS.column_names)


def _source_clock(settings: PlantSettings, source: Source, logged: Logged) -> pd.DataFrame:
    first, last, curves = logged
    length_s = curve_interval_s(source.interval_s)
    dates = pd.date_range(date_of(first), date_of(last))

    def shifts(*, is_weather: bool, drifts: bool = False) -> Floats:
        if is_weather not in curves:
            return np.full(len(dates), np.nan)
        start_s, values = curves[is_weather]
        order = np.argsort(start_s, kind="stable")
        curve = start_s[order], values[order].astype(float)
        edges = daylight_edges(*curve, length_s, site_of(settings))
        days = local_days(edges.index.to_numpy(np.int64), 0, settings.timezone)
        edges.index = pd.to_datetime(days, unit="D")
        return clock_shifts(edges, dates, length_s, settings.timezone, drifts=drifts)

    sensors = shifts(is_weather=True)
    output, weather = one_clock(shifts(is_weather=False, drifts=has_drift(sensors)), sensors)
    is_on = settings.quality.correct_clocks
    return pd.DataFrame(
        {
            "day_id": range(first, last + 1),
            "source_name": source.name,
            "shift_minutes": output,
            "weather_shift_minutes": weather,
            "shift_s": applied_shifts(output, source.interval_s) * is_on,
            "weather_shift_s": applied_shifts(weather, source.interval_s) * is_on,
            "leftover_s": leftover_shifts(output, source.interval_s) * is_on,
            "weather_leftover_s": leftover_shifts(weather, source.interval_s) * is_on,
        }
    )


def stamp_shifts(clocks: pd.DataFrame, stored: StoredPlant) -> pd.DataFrame:
    """The rows of SHIFTS: one for each signal and day that is moved."""
    settings = stored.plant.settings
    if not clocks[["shift_s", "weather_shift_s"]].to_numpy().any():
        return pd.DataFrame()
    found = stacked(
        clocks[clocks["source_name"] == source.name].assign(signal=signal)
        for source in settings.sources
        for signal in sorted({channel.signal for channel in source.channels})
    )
    found["shift_s"] = found["weather_shift_s"].where(
        found["signal"].isin(WEATHER_SIGNALS), found["shift_s"]
    )
    found = found[found["shift_s"] != 0]
    days = found["day_id"].to_numpy(np.int64) - stored.day_zero
    return found.assign(
        day_start_s=day_starts(days, settings.timezone),
        day_end_s=day_starts(days + 1, settings.timezone),
    )


def clock_warnings(clocks: pd.DataFrame, stored: StoredPlant) -> Iterator[DataWarning]:
    """One warning for each source whose clock is off."""
    if not np.nan_to_num(clocks[["shift_minutes", "weather_shift_minutes"]].to_numpy(float)).any():
        return
    for name, days in clocks.groupby("source_name"):
        output, weather = days["shift_minutes"].fillna(0), days["weather_shift_minutes"].fillna(0)
        shifts = output.where(output != 0, weather)
        if (off := days[shifts != 0]).empty:
            continue
        first, last = (date_of(day) for day in off["day_id"].iloc[[0, -1]])
        worst = shifts[shifts.abs().idxmax()]
        size = f"{abs(worst):.0f} minutes {'slow' if worst > 0 else 'fast'}"
        steps = shifts.diff().fillna(0)
        months = days.loc[steps != 0, "day_id"].map(lambda day: date_of(day).month)
        if shifts.nunique() == 1:
            text, remedy = f"is {size}", "Check its time.zone and time.label, and the longitude."
        elif shifts.nunique() == 2 and steps.abs().max() == 60 and months.isin(_SEASONS).all():
            text = f"is up to {size} for a part of the year, as from daylight-saving time"
            remedy = (
                "Set time.zone to the region if the logger changes its clock, and to standard if "
                "not. If the stamps carry a wrong offset, also set time.ignore_offsets."
            )
        else:
            how = "drifts" if has_drift(shifts.to_numpy()) else "has been set wrong"
            text, remedy = f"{how}, and is up to {size}", "Have the logger set by a time server."
        if not stored.plant.settings.quality.correct_clocks:
            done = "They stay as they are, since quality.correct_clocks is off."
        elif off[["shift_s", "weather_shift_s"]].to_numpy().any():
            done = "They are corrected to the nearest interval; see marts.clock_days."
        else:
            done = "That is less than an interval, so they stay as they are."
        if off[["leftover_s", "weather_leftover_s"]].to_numpy().any():
            done += " The sun's position allows for the minutes that are left."
        if (output != weather).any():
            done += " Its weather and its output have different clocks."
        yield DataWarning(
            "clock",
            f'The clock of source "{name}" {text}. The stamps of {len(off):,} days from {first} '
            f"to {last} are off. {done} {remedy}",
            first,
            last,
        )
