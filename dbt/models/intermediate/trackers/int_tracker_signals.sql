{{ config(materialized='stale_days') }}

with days as (
    select
        *,
        {{ meter_rank("coalesce(kind, 'inverter')", 'detail') }} as coarseness,
        min(grid_id) filter (signal = 'ghi' and daylight_valid_count > 0) over (partition by day_id)
            as ghi_grid_id
    from {{ with_series(batch_of(ref('int_series_daily'))) }}
    where signal in ('ac_power', 'dc_power', 'ghi')
    qualify signal != 'ghi' and row_number() over (
        partition by day_id, device_id order by signal = 'ghi', daylight_valid_count = 0, signal
    ) = 1
)

select
    series_id,
    day_id,
    device_id,
    -- Power is compared with irradiance at the longer of their intervals.
    if(ghi_grid_id // 3600 > grid_id // 3600, ghi_grid_id, grid_id) as grid_id
from days
-- The finest level that is metered sees a stuck tracker best, and counts it only once.
qualify coarseness = min(coarseness) over (partition by day_id)
