"""Corrections that need a logger's whole record: its clock, its units and its sampling."""

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import DOUBT_COLUMNS, Analysis, Outcome
from dagster_project.analyses.quality import clocks, habits, logger_days
from dagster_project.store.batches import plan_batches
from dagster_project.store.connection import transaction
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import DayRange, mark_days
from dagster_project.store.tables import Table
from models_py.quality.doubts import Doubt

DOUBTS = Table(
    "logger_doubts",
    DOUBT_COLUMNS,
)
# Each day with the corrections that shape it.
_CORRECTED = """
    select day_id, hash(source_name, signal, shift_s) as correction from work.stamp_shifts
    where day_id between $first and $last
    union all
    select day_id, hash(series_id, factor) from work.scale_days
    where day_id between $first and $last
    union all
    select day_id, hash(series_id, deadband, is_uneven, rating_factor, series_habits.plateau)
    from work.series_habits join work.logged_levels using (series_id)
    where day_id between $first and $last
"""
# A shifted day reaches into its neighbour, whose own neighbour is then stale as well.
_CHANGED = f"""
    with later as ({_CORRECTED})
    (from earlier except from later) union (from later except from earlier)
    union
    select day_id, 0 from (from earlier union all from later)
    semi join state.stale_days using (day_id)
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    logger_days.reduce_logged_days(connection, stored)
    found, own = clocks.read_clocks(connection, stored), habits.read_habits(connection, stored)
    doubts = [*clocks.clock_doubts(found, stored), *own.doubts]
    bounds = DayRange(*stored.all_days)._asdict()
    # New days can change what is known of old ones, which must then be built again.
    with transaction(connection):
        connection.execute(f"create or replace temp table earlier as {_CORRECTED}", bounds)
        clocks.CLOCKS.replace_days(connection, stored.all_days, found)
        clocks.SHIFTS.replace_days(connection, stored.all_days, clocks.stamp_shifts(found, stored))
        habits.SCALES.replace_days(connection, stored.all_days, own.scales)
        habits.HABITS.replace_plant(connection, stored, own.series)
        DOUBTS.replace_plant(connection, stored, pd.DataFrame(doubts, columns=Doubt._fields))
        if days := connection.execute(
            f"select distinct day_id from ({_CHANGED})", bounds
        ).fetchall():
            mark_days(connection, [day for (day,) in days], reach=2)
            plan_batches(connection, stored.all_days)
    return Outcome()


ANALYSIS = Analysis(
    "logger_corrections",
    "Each source's clock error, the spans in another unit, and the logs that write on change.",
    reads=("raw_readings",),
    tables=(
        logger_days.LEVELS,
        logger_days.CURVES,
        clocks.CLOCKS,
        clocks.SHIFTS,
        habits.SCALES,
        habits.HABITS,
        DOUBTS,
    ),
    update=update,
)
