{{ config(materialized='stale_days') }}

with output as (
    select
        spans.day_id,
        spans.device_id,
        spans.code,
        sum(daylight.interval_s) / 3600 as sunlit_hours,
        sum(readings.value * daylight.interval_s) / 3600 as energy_kwh
    from {{ batch_of(ref('int_status')) }} as spans
    inner join {{ ref('int_units') }} using (day_id, device_id)
    inner join {{ ref('int_readings') }} as readings using (series_id, day_id)
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id, start_s)
    where
        daylight.is_sunlit
        and readings.value is not null
        and start_s + daylight.interval_s // 2 between spans.from_s and spans.to_s - 1
    group by all
)

select
    spans.plant_id,
    day_id,
    device_id,
    code,
    spans.category,
    sum(spans.to_s - spans.from_s) filter (not spans.is_carried) / 3600 as hours,
    output.sunlit_hours,
    output.energy_kwh
from {{ batch_of(ref('int_status')) }} as spans
left join output using (day_id, device_id, code)
group by all
