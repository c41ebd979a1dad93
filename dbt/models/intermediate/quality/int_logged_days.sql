{{ config(materialized='view') }}

select
    series.plant_id,
    series.device_id,
    series.signal,
    days.day_id,
    series.interval_s,
    days.value_sum is not null or days.logged_count > 0 as has_value
from {{ ref('int_series_daily') }} as days
inner join {{ ref('stg_series') }} as series using (series_id)

union all

select
    plant_id,
    device_id,
    quantity as signal,
    day_id,
    86400 as interval_s,
    amount is not null as has_value
from {{ ref('int_daily_totals') }}
