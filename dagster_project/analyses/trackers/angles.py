"""What the logged angles say of each day: which trackers were stuck, and when they were stowed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, plant_by_plant
from dagster_project.analyses.trackers import angle_logs
from dagster_project.settings.options import mount_of, tracker_options
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.batches import batches
from dagster_project.store.connection import column
from dagster_project.store.days import DayRange
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.arrays import runs
from models_py.physics.mounts import Mount
from models_py.trackers.angles import judge_angles
from models_py.trackers.stow import MIN_FLEET, MIN_STOWED_SHARE, find_stow

ANGLE_DAYS = Table(
    "tracker_angle_days",
    """day_id integer, device_id varchar, state varchar, off_hours double, stuck_angle_deg double,
    stuck_from_s double, stuck_to_s double""",
)
SPANS = Table(
    "stow_spans",
    """day_id integer, device_id varchar, from_s bigint, to_s bigint, share double,
    is_commanded boolean, is_from_dawn boolean, is_until_dusk boolean""",
)
# The days on which a stow would show.
STOW_DAYS = Table("stow_days", "day_id integer")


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


def signals_above(connection: Connection, stored: StoredPlant, metered: list[str]) -> pd.Series:
    """For each logged tracker, the `metered` device that it is behind, or else its own."""
    query = "select distinct device_id from work.tracker_angle_days where day_id between ? and ?"
    trackers = sorted(column(connection, query, *stored.all_days))
    families = (angle_logs.family(stored.plant, one) for one in trackers)
    above = [next((name for name in one if name in metered), one[0]) for one in families]
    return pd.Series(above, trackers, dtype=str)


def update_stow(group: Group) -> list[Outcome]:
    connection = group.connection
    # Edited settings make every day stale, so a plant that logs no angles has nothing to keep.
    others = [one for one in group.plants if not angle_logs.has_angles(one.plant)]
    for table in (SPANS, STOW_DAYS) if others else ():
        table.clear(connection, *others)
    for stored in group.plants:
        for days in batches(connection, stored.key) if angle_logs.has_angles(stored.plant) else ():
            logged = list(angle_logs.logged_days(connection, stored.plant, days))
            spans = stacked(_spans(stored.plant, one) for one in logged)
            SPANS.replace_days(connection, days, spans)
            shown = sorted({one.day_id for one in logged if _would_show_stow(one)})
            STOW_DAYS.replace_days(connection, days, pd.DataFrame({"day_id": shown}))
    return [Outcome()] * len(group.plants)


def _would_show_stow(day: angle_logs.LoggedDay) -> bool:
    return bool(day.setpoints.notna().any(axis=None) or day.angles.count(axis=1).max() >= MIN_FLEET)


def _spans(plant: Plant, day: angle_logs.LoggedDay) -> pd.DataFrame:
    mount = mount_of(plant.settings)
    assert mount
    angles, setpoints = day.angles.to_numpy(float), day.setpoints.to_numpy(float)
    options, start_s = tracker_options(plant.settings), day.sun["start_s"].to_numpy()
    is_stowed = find_stow(angles, setpoints, day.sun, mount, options=options)
    members: dict[str, list[int]] = {}
    for place, name in enumerate(day.angles if is_stowed.any() else ()):
        for device_id in angle_logs.family(plant, name):
            members.setdefault(device_id, []).append(place)
    rows = []
    for device_id, places in members.items():
        share = is_stowed[:, places].mean(axis=1)
        for first, end in runs(share >= MIN_STOWED_SHARE):
            span = start_s[first], start_s[end - 1] + day.interval_s
            mean = round(share[first:end].mean(), 6)
            is_commanded = not np.isnan(setpoints[first:end, places]).all()
            edges = first == 0, end == len(share)
            rows.append((day.day_id, device_id, *span, mean, is_commanded, *edges))
    return pd.DataFrame(rows, columns=SPANS.column_names if rows else None)


ANALYSIS = Analysis(
    "logged_angles",
    "Whether each tracker's logged angle followed the sun on each stale day.",
    reads=(*angle_logs.READS, "int_plant_days"),
    tables=(ANGLE_DAYS,),
    update=plant_by_plant(update),
)
STOW = Analysis(
    "tracker_stow",
    "When set-points, or most of the trackers together, left the sun's path on the stale days.",
    reads=angle_logs.READS,
    tables=(SPANS, STOW_DAYS),
    update=update_stow,
    is_groundwork=True,
)
