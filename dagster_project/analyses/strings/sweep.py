"""Valle's (2024) method at each K and L, and the plant's own method, against inspections."""

from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.strings.boxes import box_days
from dagster_project.settings.plant_folder import digest
from dagster_project.store.days import DayRange, day_id
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.physics.mounts import Mount
from models_py.strings import Layout, count_strings
from models_py.strings.sweep import TALLIES, sweep_options, tally, with_scores

_SETTING = ["method", "region_count", "group_count"]
_COLUMNS = "method varchar, region_count integer, group_count integer"
_TALLIES = ", ".join(f"{name} integer" for name in TALLIES)
# Kept by day, so that a run reads the samples only of newly inspected days.
SWEEP_DAYS = Table("string_sweep_days", f"day_id integer, digest varchar, {_COLUMNS}, {_TALLIES}")
SWEEP = Table(
    "string_sweep",
    f"""plant_id varchar, {_COLUMNS}, is_configured boolean, {_TALLIES}, mae_strings double,
    precision_pct double, recall_pct double, f1_pct double""",
)
_FOUND = """
    select inspections.*, box, string_count::double as string_count,
        counts.missing_strings::double as found
    from inspections
    left join work.string_levels using (day_id, device_id)
    left join work.string_counts as counts using (day_id, box)
    order by line
"""


def update_sweep(
    connection: Connection, stored: StoredPlant, boxes: pd.DataFrame, layout: Layout, mount: Mount
) -> list[str]:
    """Score the inspected box-days, and return notes on the inspections."""
    if not stored.plant.logs.string_inspections:
        for table in (SWEEP, SWEEP_DAYS):
            table.clear(connection, stored)
        return []
    inspected, notes = _usable_inspections(connection, stored)
    _update_days(connection, stored, inspected, boxes, layout, mount)
    query = "from work.string_sweep_days where day_id between ? and ?"
    days, options = connection.execute(query, stored.all_days).df(), layout.options
    sweep = days.groupby(_SETTING, as_index=False)[list(TALLIES)].sum()
    configured = [getattr(options, name) for name in _SETTING]
    sweep["is_configured"] = (sweep[_SETTING] == configured).all(axis=1)
    if options.method != "kmeans" and len(inspected):
        own = tally(inspected["found"].to_numpy(), inspected["missing_strings"].to_numpy())
        row = {"method": options.method, "is_configured": True, **own}
        sweep = pd.concat([sweep, pd.DataFrame([row])], ignore_index=True)
    SWEEP.replace_plant(connection, stored, with_scores(sweep))
    return notes


def _usable_inspections(
    connection: Connection, stored: StoredPlant
) -> tuple[pd.DataFrame, list[str]]:
    """One row for each inspected box-day, with its `box` and the count that was `found`."""
    log = pd.DataFrame(
        [
            (line, day_id(stored.key, row.date), row.device_id, row.missing_strings)
            for line, row in sorted((stored.plant.logs.string_inspections or {}).items())
        ],
        columns=["line", "day_id", "device_id", "missing_strings"],
    ).drop_duplicates(["day_id", "device_id", "missing_strings"])
    connection.register("inspections", log)
    rows = connection.execute(_FOUND).df()
    connection.unregister("inspections")
    is_usable = rows["missing_strings"] <= rows["string_count"]
    is_usable &= ~rows.duplicated(["day_id", "device_id"], keep=False)
    path, notes = stored.plant.shown("string_inspections.csv"), []
    if not is_usable.all():
        lines = rows.loc[~is_usable, "line"]
        notes.append(
            f"{path}: the sweep leaves out {len(lines)} of the rows, the first on line "
            f"{lines.iloc[0]}. Give each box and day one count, no more than its string_count, "
            "and a date and device_id that string_box_days has."
        )
    if (log["missing_strings"] > 0).all():
        notes.append(
            f"{path}: only faulty boxes are listed, so the sweep cannot see false alarms on "
            "healthy ones. Add the boxes that were found healthy, with missing_strings 0."
        )
    return rows[is_usable].astype({"box": int}).sort_values(["day_id", "box"]), notes


def _update_days(
    connection: Connection,
    stored: StoredPlant,
    inspected: pd.DataFrame,
    boxes: pd.DataFrame,
    layout: Layout,
    mount: Mount,
) -> None:
    """Tally the days that are new, were rebuilt, or whose inspections were edited."""
    by_day = dict(iter(inspected.groupby("day_id")[["box", "missing_strings"]]))
    wanted = {day: digest(rows.to_csv(index=False)) for day, rows in by_day.items()}
    query = "select day_id, digest from work.string_sweep_days where day_id between ? and ?"
    held = dict(connection.execute(query, stored.all_days).fetchall())

    @cache
    def drawn(region_count: int) -> Layout:
        return Layout.from_frame(boxes, replace(layout.options, region_count=region_count))

    for day in sorted({day for day, _ in wanted.items() ^ held.items()}):
        days, tallies = DayRange(int(day), int(day)), list[dict[str, Any]]()
        for samples in box_days(connection, days, layout) if day in wanted else ():
            box, missing = by_day[day].to_numpy().T
            for options in sweep_options(layout.options, layout.place_count):
                chosen = replace(drawn(options.region_count), options=options)
                level, ceiling, error = samples.levels(chosen, mount)[2:5]
                counts = count_strings(level, ceiling, error, layout.string_count, options)
                setting = {name: getattr(options, name) for name in _SETTING}
                tallies.append(setting | tally(counts.missing_strings[box], missing))
        frame = pd.DataFrame(tallies).assign(day_id=day, digest=wanted.get(day))
        SWEEP_DAYS.replace_days(connection, days, frame)
