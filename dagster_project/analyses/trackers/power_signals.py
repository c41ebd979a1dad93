"""A plant's power signals, each with the weather beside it. Filled values are left out."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.plants import StoredPlant
from models_py.trackers import Ratings
from models_py.trackers.options import MIN_POWER_COVERAGE

_SAMPLES = """
    with signals as (
        from intermediate.int_tracker_signals semi join intermediate.int_plant_days using (day_id)
        where day_id between $first and $last
            and device_id = $device and grid_id // 3600 = $interval
    ),
    power as (
        select
            day_id,
            start_s + series.interval_s // 2
                - (start_s + series.interval_s // 2 - signals.grid_id % 3600) % $interval
                as start_s,
            round(avg(value), 9) as power_kw
        from intermediate.int_measured
        join signals using (series_id, day_id)
        join staging.stg_series as series using (series_id)
        where day_id between $first and $last and series_id in ({series_ids})
        group by all
        having count(value) * max(series.interval_s) >= {coverage} * $interval
    ),
    curtailed as (
        select distinct day_id
        from intermediate.int_curtailed_intervals
        semi join intermediate.int_curtailed_days using (day_id)
        where day_id between $first and $last and device_id in ($device, 'plant')
    )
    select
        date '1970-01-01' + day_id % 100000 as local_date,
        start_s, zenith, azimuth, dni_extra, clear_ghi, power_kw,
        if(is_ghi_filled, null, ghi) as ghi,
        if(is_dhi_filled, null, dhi) as dhi,
        if(is_dni_filled, null, dni) as dni,
        if(is_temp_air_filled, null, temp_air) as temp_air,
        if(is_wind_speed_filled, null, wind_speed) as wind_speed,
        if(plane.is_poa_modelled or plane.is_filled, null, plane.poa) as reference,
        day_id in (from curtailed) as is_curtailed
    from signals
    join staging.stg_sun using (day_id, grid_id)
    left join intermediate.int_weather using (day_id, grid_id, start_s)
    left join work.plane using (day_id, grid_id, start_s)
    left join power using (day_id, start_s)
    where day_id between $first and $last and is_daylight
    order by start_s
"""


@dataclass(frozen=True)
class PowerSignal:
    """One device's history at one interval."""

    device_id: str
    interval_s: int
    ratings: Ratings
    samples: pd.DataFrame


def power_signals(connection: Connection, stored: StoredPlant) -> Iterator[PowerSignal]:
    """The signals by device; a device whose interval changed comes with its main one first."""
    first, last = stored.all_days
    found = connection.execute(
        """
        select signals.device_id, signals.grid_id // 3600, list(distinct series_id),
            max(days.dc_capacity_kw), max(series.ac_kw)
        from intermediate.int_tracker_signals as signals
        join staging.stg_series as series using (series_id)
        left join intermediate.int_device_days as days using (series_id, day_id)
        where day_id between ? and ?
        group by all
        order by 1, count(*) desc, 2
        """,
        [first, last],
    ).fetchall()
    for device_id, interval_s, series_ids, dc_kw, ac_kw in found:
        samples = connection.execute(
            _SAMPLES.format(
                series_ids=", ".join(map(str, series_ids)), coverage=MIN_POWER_COVERAGE
            ),
            {"first": first, "last": last, "device": device_id, "interval": interval_s},
        ).df()
        if len(samples):
            ratings = Ratings(dc_kw, ac_kw, stored.plant.settings.gamma_pct_per_c)
            yield PowerSignal(device_id, interval_s, ratings, samples)
