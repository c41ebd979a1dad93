{% set quality %}enum(
    'ok', 'night', 'counted', 'missing', 'conflict', 'out_of_range', 'frozen',
    'interpolated', 'from_sensors', 'from_counter', 'held', 'rescaled', 'wrong_unit', 'false_zero',
    'overflow', 'reversed', 'stalled'
){% endset %}

-- A hybrid inverter's power as it was logged, with its battery's.
with hybrids as (
    select
        logged.series_id,
        logged.start_s,
        avg(logged.value) as value_raw
    from {{ ref('stg_readings') }} as logged
    inner join {{ ref('stg_series') }} as series using (series_id)
    where series.battery_id is not null
    group by all
)

select
    readings.series_id,
    make_timestamp(readings.start_s * 1000000) as ts_utc,
    {{ local_date('readings.day_id') }} as local_date,
    case
        when mends.quality is not null and coalesce(readings.flag, '') != 'conflict'
            then mends.logged
        when hybrids.series_id is not null then hybrids.value_raw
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
left join hybrids using (series_id, start_s)
