"""A plant's string boxes and their currents, a day at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.settings.devices import ancestors
from dagster_project.store.connection import column
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import DayRange, select_days
from models_py.arrays import Flags, Floats


@dataclass(frozen=True)
class BoxDay:
    day_id: int
    interval_s: int
    # Daylight samples by boxes, in A; NaN where nothing valid was measured.
    currents: Floats
    sun: pd.DataFrame
    # The plant's AC power at the same samples.
    power_kw: Floats
    is_logged: Flags
    is_frozen: Flags
    clear_sky_index: float
    is_curtailed: bool


def plant_boxes(connection: Connection, stored: StoredPlant) -> pd.DataFrame:
    """The boxes of devices.csv, then the devices that look like boxes and are missing from it."""
    devices = stored.plant.devices
    logged = column(
        connection,
        "select distinct device_id from intermediate.int_box_days where day_id between ? and ? "
        "order by 1",
        *stored.all_days,
    )
    if not logged:
        return pd.DataFrame()
    listed = [
        {
            **dict(box),
            "is_listed": True,
            "station_id": next(
                (one.device_id for one in ancestors(box, devices) if one.kind == "station"), None
            ),
        }
        for box in devices.values()
        if box.kind == "string_box"
    ]
    others = [{"device_id": name, "is_listed": False} for name in logged if name not in devices]
    return pd.DataFrame(listed + others)


def box_days(connection: Connection, days: DayRange, device_ids: pd.Index) -> Iterator[BoxDay]:
    """The days of a batch on which any box has a reading. Filled values are left out."""
    logged = connection.execute(
        "select * from intermediate.int_box_days where day_id between ? and ?", days
    ).df()
    if logged.empty:
        return
    logged["box"] = device_ids.get_indexer(logged["device_id"])
    box_of = np.zeros(logged["series_id"].max() + 1, dtype=np.int64)
    box_of[logged["series_id"]] = logged["box"]
    readings = connection.execute(
        """
        select series_id, day_id, start_s, value
        from intermediate.int_measured
        semi join (from intermediate.int_box_days where day_id between $1 and $2)
            using (series_id, day_id)
        where day_id between $1 and $2 and value is not null
        """,
        days,
    ).fetchnumpy()
    order = np.argsort((readings["day_id"] - days.first).astype(np.uint16), kind="stable")
    ends = np.cumsum(
        np.bincount(readings["day_id"] - days.first, minlength=days.last - days.first + 1)
    )
    rows_by_day = np.split(order, ends[:-1])
    suns = (
        connection.execute(
            """
        select day_id, grid_id, start_s, zenith, azimuth, is_daylight, clear_sky_index,
            curtailed_minutes is not null as is_curtailed
        from staging.stg_sun
        left join intermediate.int_weather_daily using (day_id)
        left join intermediate.int_curtailed_days using (day_id)
        where day_id between ? and ?
        order by start_s
        """,
            days,
        )
        .df()
        .groupby(["day_id", "grid_id"])
    )
    select_days(connection, days)
    power = connection.execute("from intermediate.int_plant_power order by start_s").df()
    for day_id, series in logged.groupby("day_id"):
        if not series["daylight_logged_count"].any():
            continue
        # Boxes logged at different intervals are compared at the longest.
        grid_id = int(series["grid_id"].max())
        sun, interval_s = suns.get_group((day_id, grid_id)), grid_id // 3600
        rows = rows_by_day[day_id - days.first]
        sample = np.clip(
            (readings["start_s"][rows] - sun["start_s"].iloc[0]) // interval_s, 0, len(sun) - 1
        )
        cell, size = (
            sample * len(device_ids) + box_of[readings["series_id"][rows]],
            len(sun) * len(device_ids),
        )
        with np.errstate(invalid="ignore"):
            means = np.bincount(cell, np.asarray(readings["value"])[rows], size) / np.bincount(
                cell, None, size
            )
        is_daylight = sun["is_daylight"].to_numpy()
        places = np.arange(len(device_ids))
        yield BoxDay(
            day_id=day_id,
            interval_s=interval_s,
            currents=means.reshape(len(sun), -1)[is_daylight],
            sun=sun[is_daylight],
            power_kw=_power_at(power, sun["start_s"].to_numpy()[is_daylight] + interval_s // 2),
            is_logged=np.isin(places, series["box"]),
            is_frozen=np.isin(places, series["box"][series["is_frozen"]]),
            clear_sky_index=float(sun["clear_sky_index"].iloc[0]),
            is_curtailed=bool(sun["is_curtailed"].iloc[0]),
        )


def _power_at(power: pd.DataFrame, times_s: np.ndarray) -> Floats:
    if power.empty:
        return np.full(times_s.size, np.nan)
    start_s, interval_s, power_kw = (power[name].to_numpy() for name in power.columns[1:])
    at = np.searchsorted(start_s, times_s, side="right") - 1
    return np.where((at >= 0) & (times_s < start_s[at] + interval_s[at]), power_kw[at], np.nan)
