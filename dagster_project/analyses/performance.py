"""Daily performance with everything set aside that is known not to be dirt."""

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.plants import StoredPlant

# A day counts if the device was metered for most of it, ran, was free to, and faced the sun.
# Dead strings are put back.
_DEVICE_DAYS = """
    with dead as (
        select day_id, coalesce(device_id, 'plant') as device_id,
            1 - sum(missing_strings) / sum(string_count) as live_share
        from work.inverter_strings
        where day_id between $first and $last
        group by grouping sets ((day_id, device_id), (day_id))
        having grouping(device_id) = 1 or device_id is not null
    ),
    stopped as (
        select day_id from intermediate.int_unit_availability
        where day_id between $first and $last and kind = 'inverter'
        group by day_id
        having sum(share * down_weight) > 0.002 * sum(share * known_weight)
    ),
    devices as (
        select
            device_id, kind, days.*,
            coalesce(nullif(live_share, 0), 1) as whole_share,
            date '1970-01-01' + day_id % 100000 as local_date,
            coalesce(devices.dc_capacity_kw, 1) as size_kw,
            devices.coverage >= 0.7
                and plants.curtailed_minutes = 0
                and down_kwh_m2 < 0.02 * light_kwh_m2
                and (kind != 'plant' or day_id not in (from stopped))
                and unclipped_kwh_m2 > 0.2 * light_kwh_m2
                and not exists (
                    from work.tracker_days as trackers
                    where trackers.plant_id = $plant and trackers.state = 'failure'
                        and trackers.device_id in (devices.device_id, 'plant')
                        and trackers.local_date = date '1970-01-01' + day_id % 100000
                ) as is_usable
        from intermediate.int_performance_days as days
        join intermediate.int_device_days as devices using (series_id, day_id)
        join intermediate.int_plant_days as plants using (day_id)
        left join dead using (day_id, device_id)
        where day_id between $first and $last
    )
"""
_PLANT = """,
    -- Inverters are preferred to the plant's meter, since each one's outage can be left out.
    metered as (
        from devices
        qualify dense_rank() over (
            partition by day_id
            order by list_position(['inverter', 'station', 'plant', 'meter'], kind)
        ) = 1
    ),
    pooled as (
        select
            day_id,
            100 * sum(unclipped_kwh / whole_share) filter (is_usable)
                / sum(unclipped_kwh_m2 * size_kw) filter (is_usable) as performance,
            100 * sum(productive_kwh) / nullif(sum(productive_kwh_m2 * size_kw), 0) as pr_pct,
            sum(productive_kwh_m2 * size_kw) as theoretical_kwh,
            1 - sum(unclipped_kwh_m2) / nullif(sum(light_kwh_m2), 0) as clipped_share
        from metered
        group by day_id
    )
    select
        date '1970-01-01' + day_id % 100000 as local_date,
        pooled.day_id is not null as has_input,
        round(performance, 6) as performance, round(pr_pct, 6) as pr_pct,
        round(pooled.theoretical_kwh, 4) as theoretical_kwh,
        round(clipped_share, 6) as clipped_share,
        round(energy_kwh, 4) as energy_kwh, round(poa_kwh_m2, 6) as poa_kwh_m2,
        round(rain_mm, 4) as rain_mm
    from intermediate.int_plant_days left join pooled using (day_id)
    where day_id between $first and $last
    order by day_id
"""
_INVERTERS = """
    select
        device_id, local_date,
        round(
            if(is_usable, 100 * unclipped_kwh / (unclipped_kwh_m2 * size_kw * whole_share), null), 6
        ) as performance,
        round(light_kwh_m2, 6) as poa_kwh_m2,
        round(1 - unclipped_kwh_m2 / nullif(light_kwh_m2, 0), 6) as clipped_share
    from devices
    where kind = 'inverter'
    order by device_id, day_id
"""


def plant_performance(connection: Connection, stored: StoredPlant) -> pd.DataFrame:
    return _read(connection, stored, _PLANT)


def inverter_performance(connection: Connection, stored: StoredPlant) -> pd.DataFrame:
    return _read(connection, stored, _INVERTERS)


def _read(connection: Connection, stored: StoredPlant, query: str) -> pd.DataFrame:
    first, last = stored.all_days
    parameters = {"plant": stored.plant.id, "first": first, "last": last}
    return connection.execute(_DEVICE_DAYS + query, parameters).df()
