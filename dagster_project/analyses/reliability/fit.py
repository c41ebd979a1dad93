"""Tracker reliability, from the daily states."""

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.analyses.inputs import tracker_labels, tracker_obstacle
from dagster_project.analyses.reliability.tables import TABLES
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from models_py.reliability import ReliabilityOptions, reliability_tables
from models_py.reliability.comparison import compare_with_labels

_KEY = ["device_id", "local_date"]
# As in the other marts.
_DIGITS = 6
_PLANTS = "select distinct plant_id from work.tracker_days where list_contains($plants, plant_id)"
_DAYS = "select device_id, local_date, state from work.tracker_days where plant_id = ?"


def update(group: Group) -> list[Outcome]:
    return [
        _update_plant(group.connection, stored)
        if len(rows)
        else tracker_obstacle(group.connection, stored) or lacking("tracker days")
        for stored, rows in zip(group.plants, group.read_plants(_PLANTS), strict=True)
    ]


def _update_plant(connection: Connection, stored: StoredPlant) -> Outcome:
    # Arrow makes no Python object of each text, which for years of days takes most of the time.
    rows = connection.sql(_DAYS, params=[stored.plant.id]).to_arrow_table()
    days = rows.to_pandas(date_as_object=False)
    options = ReliabilityOptions(**stored.plant.settings.reliability.model_dump(exclude_none=True))
    spells, *found = reliability_tables(days, options=options, pooled_id=PLANT_DEVICE)
    labels, note = _usable_labels(stored.plant, days)
    comparison = compare_with_labels(days, labels, options=options, pooled_id=PLANT_DEVICE)
    frames = spells.rename(columns={"days": "duration_days"}), *found, comparison
    for table, frame in zip(TABLES, frames, strict=True):
        table.replace_plant(connection, stored, frame.round(_DIGITS))
    return Outcome(message=note)


def _usable_labels(plant: Plant, days: pd.DataFrame) -> tuple[pd.DataFrame, str | None]:
    """One label for each labelled day of `days`, and a note on any that were left out."""
    labels = tracker_labels(plant, days["device_id"].unique()).rename(columns={"label": "state"})
    is_known = labels["line"].isin(labels.merge(days, on=_KEY)["line"])
    is_usable = is_known & ~labels.duplicated(_KEY, keep=False)
    if is_usable.all():
        return labels, None
    lines = labels.loc[~is_usable, "line"]
    return labels[is_usable], (
        f"{plant.shown('tracker_labels.csv')}: the comparison leaves out {len(lines)} of the "
        f"labels, the first on line {lines.iloc[0]}. Give each day one state, and a date and "
        "device_id that tracker_days has."
    )


ANALYSIS = Analysis(
    "reliability_fit",
    "Weibull fits of operating and repair times, availability and the failures to expect.",
    reads=("tracker_failures", "stg_series", "int_series_daily"),
    tables=TABLES,
    update=update,
)
