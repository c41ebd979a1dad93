with power_days as (
    select
        days.series_id,
        days.day_id,
        series.device_id,
        series.grid_id,
        {{ meter_rank("coalesce(series.kind, 'inverter')", 'detail') }} as coarseness
    from {{ ref('int_series_daily') }} as days
    inner join {{ ref('stg_series') }} as series using (series_id)
    where {{ in_batch('days.day_id') }} and series.signal in ('ac_power', 'dc_power')
    qualify row_number() over (
        partition by days.day_id, series.device_id
        order by days.daylight_valid_count = 0, series.signal
    ) = 1
),

pyranometers as (
    select
        days.day_id,
        min(days.grid_id) as grid_id
    from {{ ref('int_series_daily') }} as days
    inner join {{ ref('stg_series') }} as series using (series_id)
    where {{ in_batch('days.day_id') }} and series.signal = 'ghi' and days.daylight_valid_count > 0
    group by days.day_id
)

select
    power_days.series_id,
    power_days.day_id,
    power_days.device_id,
    -- Power is compared with irradiance at the longer of their intervals.
    if(
        pyranometers.grid_id // 3600 > power_days.grid_id // 3600,
        pyranometers.grid_id,
        power_days.grid_id
    ) as grid_id
from power_days
left join pyranometers using (day_id)
-- The finest level that is metered sees a stuck tracker best, and counts it only once.
qualify power_days.coarseness = min(power_days.coarseness) over (partition by power_days.day_id)
