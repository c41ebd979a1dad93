{{ config(materialized='view') }}

{% set quality %}enum(
    'ok', 'night', 'counted', 'missing', 'conflict', 'out_of_range', 'frozen',
    'interpolated', 'from_sensors', 'from_counter', 'held', 'rescaled', 'wrong_unit', 'false_zero'
){% endset %}

select
    readings.series_id,
    make_timestamp(readings.start_s * 1000000) as ts_utc,
    {{ local_date('readings.day_id') }} as local_date,
    if(
        scales.factor is null, readings.value_raw, round(readings.value_raw * scales.factor, 9)
    ) as value_raw,
    readings.value,
    coalesce(
        readings.flag::{{ quality }},
        if(scales.factor is null, 'ok', 'rescaled')::{{ quality }}
    ) as quality_before_filling,
    coalesce(readings.fill_method::{{ quality }}, quality_before_filling) as quality
from {{ ref('int_readings') }} as readings
left join {{ result('scale_days') }} as scales using (series_id, day_id)
