{{ config(materialized='table') }}

select
    plant_id,
    device_id,
    {{ local_date('day_id') }} as local_date,
    {{ tidy('energy_kwh') }} as energy_kwh,
    {{ performance_ratios() }},
    {{ tidy('energy_kwh / dc_capacity_kw') }} as specific_yield_kwh_per_kw,
    {{ tidy('100 * coverage') }} as coverage_pct,
    is_capacity_assumed
from {{ ref('int_inverter_days') }}
