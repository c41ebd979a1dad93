{{ config(materialized='view') }}

{% set quality %}enum(
    'ok', 'night', 'counted', 'missing', 'conflict', 'out_of_range', 'frozen',
    'interpolated', 'from_sensors', 'from_counter'
){% endset %}

select
    series_id,
    make_timestamp(start_s * 1000000) as ts_utc,
    {{ local_date('day_id') }} as local_date,
    value_raw,
    value,
    coalesce(flag::{{ quality }}, 'ok') as quality_before_filling,
    coalesce(fill_method::{{ quality }}, quality_before_filling) as quality
from {{ ref('int_readings') }}
