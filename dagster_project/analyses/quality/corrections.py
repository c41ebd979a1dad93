"""Corrections that need a logger's whole record: its clock, its units and its sampling."""

import pandas as pd

from dagster_project.analyses.analysis import WARNING_COLUMNS, Analysis, Outcome
from dagster_project.analyses.cores import each
from dagster_project.analyses.quality import clocks, habits, logger_days, misreadings
from dagster_project.store.batches import plan_batches
from dagster_project.store.connection import transaction
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import mark_days
from dagster_project.store.tables import Table
from models_py.quality.warnings import DataWarning

WARNINGS = Table(
    "logger_warnings",
    WARNING_COLUMNS,
)
# Each day with the corrections that shape it.
_CORRECTED = """
    select day_id, hash(source_name, signal, shift_s) as correction, true as is_shift
    from work.stamp_shifts where $in_days
    union all
    select day_id, hash(source_name, leftover_s, weather_leftover_s), false
    from work.source_clocks where $in_days and (leftover_s != 0 or weather_leftover_s != 0)
    union all
    select day_id, hash(series_id, factor), false from work.scale_days where $in_days
    union all
    select day_id, hash(series_id, deadband, is_uneven, rating_factor, series_habits.plateau), false
    from work.series_habits join work.logged_levels using (series_id)
    where $in_days
"""
# A shifted day reaches into its neighbour, whose own neighbour is then stale as well.
_CHANGED = f"""
    with later as ({_CORRECTED})
    (from earlier except from later) union (from later except from earlier)
    union
    from (from earlier union all from later) semi join state.stale_days using (day_id)
    where is_shift
"""
_FOUND = (clocks.CLOCKS, clocks.SHIFTS, habits.SCALES, habits.HABITS, WARNINGS)


def update(group: Group) -> list[Outcome]:
    noted = misreadings.mend(group)
    logger_days.reduce_logged_days(group)
    logged, levels = clocks.read_logged(group), habits.read_levels(group)
    found = each(_corrections, group.plants, logged, levels, noted)
    # New days can change what is known of old ones, which must then be built again.
    with transaction(group.connection):
        group.execute(f"create or replace temp table earlier as {_CORRECTED}")
        group.replace_tables(_FOUND, found)
        if days := group.execute(f"select distinct day_id from ({_CHANGED})").fetchall():
            mark_days(group.connection, [day for (day,) in days], reach=2)
            plan_batches(group.connection, group.bounds)
    return [Outcome()] * len(group.plants)


def _corrections(
    stored: StoredPlant,
    logged: dict[str, clocks.Logged],
    levels: pd.DataFrame,
    noted: list[DataWarning],
) -> list[pd.DataFrame]:
    found = clocks.source_clocks(stored.plant.settings, logged)
    own = habits.find_habits(stored.plant, levels)
    noted = [*noted, *clocks.clock_warnings(found, stored), *own.warnings]
    warnings = pd.DataFrame(noted, columns=DataWarning._fields)
    return [found, clocks.stamp_shifts(found, stored), own.scales, own.series, warnings]


ANALYSIS = Analysis(
    "logger_corrections",
    "Each source's clock error, the spans in another unit, and the other habits of its logger.",
    reads=("raw_readings",),
    tables=(logger_days.LEVELS, logger_days.CURVES, *misreadings.TABLES, *_FOUND),
    update=update,
)
