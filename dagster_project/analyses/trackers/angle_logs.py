"""The logged angles and set-points of a plant's trackers, day by day."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.settings.devices import PLANT_DEVICE, ancestors
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.signals import ANGLE_SIGNALS
from dagster_project.store.days import DayRange

READS = ("int_checked", "int_weather", "stg_series", "stg_sun")
# A frozen value is kept: it is just what a stuck tracker logs.
_LOGGED = """
    select day_id, grid_id, start_s, device_id, signal = 'tracker_setpoint' as is_setpoint,
        if(flag is null or flag = 'frozen', value_raw, null) as angle
    from intermediate.int_checked join staging.stg_series using (series_id)
    where day_id between ? and ? and signal in ('tracker_angle', 'tracker_setpoint')
"""
_SUNS = """
    select day_id, grid_id, start_s, zenith, azimuth, wind_speed
    from staging.stg_sun left join intermediate.int_weather using (day_id, grid_id, start_s)
    where day_id between ? and ? and is_daylight
    order by start_s
"""


class LoggedDay(NamedTuple):
    """`angles` and `setpoints` have a row for each of the `sun`, and the same trackers."""

    day_id: int
    interval_s: int
    sun: pd.DataFrame
    angles: pd.DataFrame
    setpoints: pd.DataFrame


def has_angles(plant: Plant) -> bool:
    mount, sources = plant.settings.mount, plant.settings.sources
    is_logged = any(one.signal in ANGLE_SIGNALS for source in sources for one in source.channels)
    return bool(mount and mount.type == "single_axis" and is_logged)


def family(plant: Plant, device_id: str) -> list[str]:
    """The device and those above it, up to the plant."""
    devices = plant.devices
    above = ancestors(devices[device_id], devices) if device_id in devices else ()
    return list(dict.fromkeys([device_id, *(one.device_id for one in above), PLANT_DEVICE]))


def logged_days(connection: Connection, plant: Plant, days: DayRange) -> Iterator[LoggedDay]:
    """A tracker without a set-point of its own has that of the nearest device above it."""
    suns = dict(list(connection.execute(_SUNS, days).df().groupby(["day_id", "grid_id"])))
    for day_id, logged in connection.execute(_LOGGED, days).df().groupby("day_id"):
        orders, angles = logged[logged["is_setpoint"]], logged[~logged["is_setpoint"]]
        for grid_id, own in (angles if len(angles) else orders).groupby("grid_id"):
            if (sun := suns.get((day_id, grid_id))) is None:
                continue
            table = _table(own).reindex(sun["start_s"])
            given = _table(orders)
            # A set-point may be logged at another pace than the angles.
            pace_s = orders["grid_id"].max() // 3600 if len(orders) else 0
            given = given.reindex(table.index, method="ffill", tolerance=pace_s)
            sources = [
                next((one for one in family(plant, name) if one in given), "") for name in table
            ]
            setpoints = given.reindex(columns=sources).set_axis(table.columns, axis=1)
            table = table if len(angles) else table * float("nan")
            yield LoggedDay(day_id, grid_id // 3600, sun, table, setpoints)


def _table(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.pivot(index="start_s", columns="device_id", values="angle")
