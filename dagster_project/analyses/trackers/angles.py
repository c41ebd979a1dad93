"""What each tracker's logged angle says of each day."""

from collections.abc import Iterator

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, plant_by_plant
from dagster_project.analyses.trackers import angle_logs
from dagster_project.settings.options import mount_of, tracker_options
from dagster_project.store.batches import batches
from dagster_project.store.connection import column
from dagster_project.store.days import DayRange
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.physics.mounts import Mount
from models_py.trackers.angles import judge_angles

ANGLE_DAYS = Table(
    "tracker_angle_days",
    """day_id integer, device_id varchar, state varchar, off_hours double, stuck_angle_deg double,
    stuck_from_s double, stuck_to_s double""",
)


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    mount = mount_of(stored.plant.settings)
    signals = {one.signal for source in stored.plant.settings.sources for one in source.channels}
    if mount is None or mount.type != "single_axis" or "tracker_angle" not in signals:
        return Outcome("not_applicable", "No tracker_angle of a single-axis mount is logged.")
    for days in batches(connection, stored.key):
        ANGLE_DAYS.replace_days(connection, days, stacked(_judged(connection, stored, mount, days)))
    query = "from work.tracker_angle_days where day_id between ? and ? and state = 'mirrored'"
    if connection.execute(query + " limit 1", stored.all_days).fetchall():
        advice = "Some angles are positive towards the east. Set scale: -1 on their channel."
        return Outcome(message=advice)
    return Outcome()


def _judged(
    connection: Connection, stored: StoredPlant, mount: Mount, days: DayRange
) -> Iterator[pd.DataFrame]:
    query = "select day_id from intermediate.int_plant_days where day_id between ? and ?"
    recorded = set(column(connection, query, *days))
    options = tracker_options(stored.plant.settings)
    for day in angle_logs.logged_days(connection, stored.plant, days):
        if day.day_id in recorded:
            yield judge_angles(
                day.angles.to_numpy(float),
                day.sun,
                mount,
                interval_s=day.interval_s,
                options=options,
                setpoints=day.setpoints.to_numpy(float),
            ).assign(day_id=day.day_id, device_id=day.angles.columns)


def signals_above(connection: Connection, stored: StoredPlant, signals: pd.DataFrame) -> pd.Series:
    """For each logged tracker, the `device_id` of `signals` that it is behind, or else its own."""
    query = "select distinct device_id from work.tracker_angle_days where day_id between ? and ?"
    trackers = sorted(column(connection, query, *stored.all_days))
    metered = set(pd.unique(signals["device_id"])) if len(signals) else set()
    families = (angle_logs.family(stored.plant, one) for one in trackers)
    above = [next((name for name in one if name in metered), one[0]) for one in families]
    return pd.Series(above, trackers, dtype=str)


ANALYSIS = Analysis(
    "logged_angles",
    "Whether each tracker's logged angle followed the sun on each stale day.",
    reads=(*angle_logs.READS, "int_plant_days"),
    tables=(ANGLE_DAYS,),
    update=plant_by_plant(update),
)
