"""When the trackers below each device were stowed."""

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.analyses.trackers import angle_logs
from dagster_project.settings.options import mount_of, tracker_options
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.batches import batches
from dagster_project.store.groups import Group
from dagster_project.store.tables import Table, stacked
from models_py.arrays import runs
from models_py.trackers.stow import MIN_FLEET, MIN_STOWED_SHARE, find_stow

SPANS = Table(
    "stow_spans",
    """day_id integer, device_id varchar, from_s bigint, to_s bigint, share double,
    is_commanded boolean, is_from_dawn boolean, is_until_dusk boolean""",
)
# The days on which a stow would show.
DAYS = Table("stow_days", "day_id integer")


def update(group: Group) -> list[Outcome]:
    connection = group.connection
    # Edited settings make every day stale, so a plant that logs no angles has nothing to keep.
    others = [one for one in group.plants if not angle_logs.has_angles(one.plant)]
    for table in (SPANS, DAYS) if others else ():
        table.clear(connection, *others)
    for stored in group.plants:
        for days in batches(connection, stored.key) if angle_logs.has_angles(stored.plant) else ():
            logged = list(angle_logs.logged_days(connection, stored.plant, days))
            spans = stacked(_spans(stored.plant, one) for one in logged)
            SPANS.replace_days(connection, days, spans)
            shown = sorted({one.day_id for one in logged if _would_show_stow(one)})
            DAYS.replace_days(connection, days, pd.DataFrame({"day_id": shown}))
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
    "tracker_stow",
    "When set-points, or most of the trackers together, left the sun's path on the stale days.",
    reads=angle_logs.READS,
    tables=(SPANS, DAYS),
    update=update,
    is_groundwork=True,
)
