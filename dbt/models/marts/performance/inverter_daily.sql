{{ config(materialized='table') }}

select
    * replace ({{ tidy('energy_kwh') }} as energy_kwh),
    {{ local_date('day_id') }} as local_date,
    {{ performance_ratios() }},
    {{ tidy('energy_kwh / dc_capacity_kw') }} as specific_yield_kwh_per_kw,
    {{ tidy('100 * coverage') }} as coverage_pct
from {{ ref('int_inverter_days') }}
