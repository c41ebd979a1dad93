{{ config(materialized='view') }}

select
    series.plant_id,
    series.device_id,
    series.signal,
    make_timestamp(readings.start_s * 1000000) as ts_utc,
    {{ local_date('readings.day_id') }} as local_date,
    series.interval_s,
    readings.value_raw,
    readings.value,
    coalesce(readings.fill_method, readings.flag, 'ok') as quality,
    coalesce(readings.flag, 'ok') as quality_before_filling
from {{ ref('int_readings') }} as readings
inner join {{ ref('stg_series') }} as series using (series_id)
