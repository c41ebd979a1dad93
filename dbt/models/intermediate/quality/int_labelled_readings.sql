{{ config(materialized='view') }}

{% set quality %}enum(
    'ok', 'night', 'counted', 'missing', 'conflict', 'out_of_range', 'frozen',
    'interpolated', 'from_sensors', 'from_counter', 'held', 'rescaled', 'wrong_unit', 'false_zero',
    'overflow', 'reversed', 'stalled'
){% endset %}

select
    readings.series_id,
    make_timestamp(readings.start_s * 1000000) as ts_utc,
    {{ local_date('readings.day_id') }} as local_date,
    case
        when mends.quality is not null and coalesce(readings.flag, '') != 'conflict'
            then mends.logged
        when scales.factor is null then readings.value_raw
        else round(readings.value_raw * scales.factor, 9)
    end as value_raw,
    readings.value,
    coalesce(
        readings.flag::{{ quality }},
        mends.quality::{{ quality }},
        if(scales.factor is null, 'ok', 'rescaled')::{{ quality }}
    ) as quality_before_filling,
    coalesce(readings.fill_method::{{ quality }}, quality_before_filling) as quality
from {{ ref('int_readings') }} as readings
left join {{ source('logger_corrections', 'scale_days') }} as scales using (series_id, day_id)
left join {{ ref('stg_mended_readings') }} as mends using (series_id, start_s)
