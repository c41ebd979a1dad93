"""The daily performance that soiling is fitted on, with all other losses put back."""

import pandas as pd

from models_py.losses.sound_level import pooled_performance
from models_py.soiling.options import MAX_TRACKER_SHARE
from models_py.windows import label_means

DEVICE_DAYS = f"""
    select
        day_id, device_id, local_date(day_id) as local_date, is_measured,
        nameplate_kwh, if(stuck_share > {MAX_TRACKER_SHARE}, null, 100 * performance) as
        performance, capped_share as clipped_share, round(days.poa_kwh_m2, 6) as poa_kwh_m2
    from work.device_states join intermediate.int_plant_days as days using (day_id)
    where $in_days and is_measured
    order by plant_key(day_id), device_id, day_id
"""
# Gobbo (2022) takes the performance ratio as it is.
PLANT_DAYS = """
    with metered as (
        select days.*, coalesce(devices.dc_capacity_kw, 1) as size_kw
        from intermediate.int_performance_days as days
        join intermediate.int_device_days as devices using (series_id, day_id)
        where $in_days
        qualify dense_rank() over (partition by day_id order by detail_rank) = 1
    ),
    pooled as (
        select
            day_id,
            100 * sum(productive_kwh) / nullif(sum(productive_kwh_m2 * size_kw), 0) as pr_pct,
            sum(productive_kwh_m2 * size_kw) as theoretical_kwh
        from metered
        group by day_id
    )
    select
        day_id, local_date(day_id) as local_date,
        pooled.day_id is not null as has_input,
        round(pr_pct, 6) as pr_pct, round(pooled.theoretical_kwh, 4) as theoretical_kwh,
        round(energy_kwh, 4) as energy_kwh, round(poa_kwh_m2, 6) as poa_kwh_m2,
        round(rain_mm, 4) as rain_mm, station_ratio,
        bifacial_paired_kwh is not null as is_ground_known
    from intermediate.int_plant_days left join pooled using (day_id)
    left join intermediate.int_station_soiling using (day_id)
    where $in_days
    order by day_id
"""


def soiling_days(days: pd.DataFrame, devices: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The days of the plant with the performance of its devices, and those of its inverters."""
    dates = pd.Index(days["local_date"])
    rows = dates.get_indexer(devices["local_date"])
    days = days.assign(
        performance=pooled_performance(devices).reindex(dates).to_numpy(float).round(4),
        clipped_share=label_means(devices["clipped_share"].to_numpy(float), rows, len(dates)),
    )
    return days, devices[devices["device_id"] != "plant"]
