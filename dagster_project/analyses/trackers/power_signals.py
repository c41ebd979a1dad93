"""A plant's power signals, and the weather beside them. Filled values are left out."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.plants import StoredPlant
from models_py.arrays import Columns, Ints
from models_py.trackers import Ratings
from models_py.trackers.options import MIN_POWER_COVERAGE

READS = (
    *("stg_series", "stg_sun", "int_series_daily", "int_measured", "int_sound_weather"),
    *("int_tracker_signals", "int_plant_days", "int_device_days", "plane_conditions"),
    *("int_curtailed_days", "int_curtailed_intervals"),
)
_SIGNALS = """
    from intermediate.int_tracker_signals semi join intermediate.int_plant_days using (day_id)
    where day_id between $first and $last
"""
_FLEETS = f"""
    select grid_id // 3600, list(distinct day_id), min(series_id), max(series_id)
    from ({_SIGNALS}) group by 1 order by 1
"""
_DEVICES = f"""
    select signals.grid_id // 3600, signals.device_id, max(days.dc_capacity_kw), max(series.ac_kw)
    from ({_SIGNALS}) as signals
    join staging.stg_series as series using (series_id)
    left join (from intermediate.int_device_days where day_id between $first and $last) as days
        using (series_id, day_id)
    group by all
    order by 1, 2
"""
_CHOSEN = f"""
    select series_id, day_id, grid_id, device_id, device
    from ({_SIGNALS})
    join (select unnest($ids) as device_id, unnest(range(len($ids))) as device) using (device_id)
    semi join (select unnest($days) as day_id) using (day_id)
    where grid_id // 3600 = $interval
"""
_WEATHER = f"""
    select
        day_id, grid_id, local_date(day_id) as local_date,
        start_s, zenith, azimuth, dni_extra, clear_ghi,
        if(is_ghi_filled, null, ghi) as ghi,
        if(is_dhi_filled, null, dhi) as dhi,
        if(is_dni_filled, null, dni) as dni,
        if(is_temp_air_filled, null, temp_air) as temp_air,
        if(is_wind_speed_filled, null, wind_speed) as wind_speed,
        if(plane.is_poa_modelled or plane.is_filled, null, plane.poa) as reference
    from staging.stg_sun
    semi join ({_CHOSEN}) using (day_id, grid_id)
    left join intermediate.int_sound_weather using (day_id, grid_id, start_s)
    left join work.plane using (day_id, grid_id, start_s)
    where day_id between $first and $last and is_daylight
    order by start_s
"""
_POWER = f"""
    with readings as not materialized (
        select device, start_s, value, series.interval_s, signals.grid_id % 3600 as phase_s
        from intermediate.int_measured
        join ({_CHOSEN}) as signals using (series_id, day_id)
        join staging.stg_series as series using (series_id)
        where day_id between $first and $last and series_id between $low and $high
            and (series.grid_id = signals.grid_id) = {{is_on_grid}}
    )
"""
# Nearly all signals are on the grid of the weather already, and grouping them would take seconds.
_POWER_QUERIES = (
    _POWER.format(is_on_grid=True)
    + "select device, start_s, round(value, 9) as power_kw from readings where value is not null",
    _POWER.format(is_on_grid=False)
    + f"""
    select
        device,
        start_s + interval_s // 2 - (start_s + interval_s // 2 - phase_s) % $interval as start_s,
        round(avg(value), 9) as power_kw
    from readings
    group by all
    having count(value) * max(interval_s) >= {MIN_POWER_COVERAGE} * $interval
    """,
)
_DEVICE_DAYS = f"""
    with curtailed as (
        select day_id, list(distinct device_id) as held_ids
        from intermediate.int_curtailed_intervals
        semi join intermediate.int_curtailed_days using (day_id)
        where day_id between $first and $last and not is_standing
        group by day_id
    )
    select day_id, grid_id, device,
        coalesce(list_has_any(held_ids, [device_id, 'plant']), false) as is_curtailed
    from ({_CHOSEN}) left join curtailed using (day_id)
"""


class Fleet(NamedTuple):
    """The devices whose power is compared with the weather at one interval, and their days."""

    interval_s: int
    ratings: dict[str, Ratings]
    day_ids: Ints
    # The `low` and `high` end of their series' ids.
    series: dict[str, int]


def fleets(connection: Connection, stored: StoredPlant) -> list[Fleet]:
    bounds, gamma = stored.all_days._asdict(), stored.plant.settings.gamma_pct_per_c
    found = {
        interval_s: Fleet(interval_s, {}, np.sort(day_ids), {"low": low, "high": high})
        for interval_s, day_ids, low, high in connection.execute(_FLEETS, bounds).fetchall()
    }
    for interval_s, device_id, dc_kw, ac_kw in connection.execute(_DEVICES, bounds).fetchall():
        found[interval_s].ratings[device_id] = Ratings(dc_kw, ac_kw, gamma)
    return list(found.values())


def read_samples(
    connection: Connection, fleet: Fleet, day_ids: Ints
) -> tuple[pd.DataFrame, dict[str, Columns]]:
    """The weather's daylight intervals in order of time, and each device's columns for them.

    Those are `power_kw`, `is_curtailed`, and whether the device `has` the interval at all.
    """
    chosen = {
        "first": int(day_ids.min()),
        "last": int(day_ids.max()),
        "days": day_ids.tolist(),
        "ids": list(fleet.ratings),
        "interval": fleet.interval_s,
    }
    weather = connection.execute(_WEATHER, chosen).df()
    # The last row takes what falls in the night.
    power_kw = np.full((len(weather) + 1, len(fleet.ratings)), np.nan)
    for query in _POWER_QUERIES:
        power = connection.execute(query, chosen | fleet.series).fetchnumpy()
        rows = pd.Index(weather["start_s"]).get_indexer(power["start_s"])
        power_kw[rows, power["device"]] = power["power_kw"]

    days = connection.execute(_DEVICE_DAYS, chosen).df()
    key = ["day_id", "grid_id"]
    grid, grids = pd.MultiIndex.from_frame(days[key]).factorize()
    has, is_curtailed = np.zeros((2, len(grids), len(fleet.ratings)), dtype=bool)
    has[grid, days["device"]], is_curtailed[grid, days["device"]] = True, days["is_curtailed"]
    at = grids.get_indexer(pd.MultiIndex.from_frame(weather[key]))
    return weather, {
        name: {"has": has[at, n], "power_kw": power_kw[:-1, n], "is_curtailed": is_curtailed[at, n]}
        for n, name in enumerate(fleet.ratings)
    }
