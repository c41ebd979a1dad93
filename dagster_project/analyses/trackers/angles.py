"""What each tracker's logged angle says of each day."""

from collections.abc import Iterator

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, plant_by_plant
from dagster_project.settings.devices import PLANT_DEVICE, ancestors
from dagster_project.settings.options import mount_of, tracker_options
from dagster_project.store.batches import batches
from dagster_project.store.days import DayRange
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.physics.mounts import Mount
from models_py.trackers import judge_angles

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
    # A frozen value is kept: it is just what a stuck tracker logs.
    angles = connection.execute(
        """
        select day_id, grid_id, start_s, device_id,
            if(flag is null or flag = 'frozen', value_raw, null) as angle
        from intermediate.int_checked join staging.stg_series using (series_id)
        where day_id between ? and ? and signal = 'tracker_angle'
        """,
        days,
    ).df()
    suns = connection.execute(
        """
        select day_id, grid_id, start_s, zenith, azimuth, wind_speed
        from staging.stg_sun left join intermediate.int_weather using (day_id, grid_id, start_s)
        semi join intermediate.int_plant_days using (day_id)
        where day_id between ? and ? and is_daylight
        order by start_s
        """,
        days,
    ).df()
    by_day = dict(list(suns.groupby(["day_id", "grid_id"])))
    for (day_id, grid_id), logged in angles.groupby(["day_id", "grid_id"]):
        if (sun := by_day.get((day_id, grid_id))) is not None:
            table = logged.pivot(index="start_s", columns="device_id", values="angle")
            yield judge_angles(
                table.reindex(sun["start_s"]).to_numpy(float),
                sun,
                mount,
                interval_s=grid_id // 3600,
                options=tracker_options(stored.plant.settings),
            ).assign(day_id=day_id, device_id=table.columns)


def logged_days(connection: Connection, stored: StoredPlant, signals: pd.DataFrame) -> pd.DataFrame:
    """The trackers' days, each under the power signal of `signals` that it is behind, if any."""
    days = connection.execute(
        "select *, date '1970-01-01' + (day_id - ?) as local_date from work.tracker_angle_days "
        "where day_id between ? and ? order by all",
        [stored.day_zero, *stored.all_days],
    ).df()
    metered, devices = set(signals.get("device_id", ())), stored.plant.devices

    def signal_of(tracker: str) -> str:
        above = ancestors(devices[tracker], devices) if tracker in devices else ()
        family = [tracker, *(device.device_id for device in above), PLANT_DEVICE]
        return next((name for name in family if name in metered), tracker)

    names = {tracker: signal_of(tracker) for tracker in days["device_id"].unique()}
    return days.assign(tracker_id=days["device_id"], device_id=days["device_id"].map(names))


ANALYSIS = Analysis(
    "logged_angles",
    "Whether each tracker's logged angle followed the sun on each stale day.",
    reads=("int_checked", "int_weather", "int_plant_days"),
    tables=(ANGLE_DAYS,),
    update=plant_by_plant(update),
)
