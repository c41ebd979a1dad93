with days as (
    select
        device_days.*,
        device_days.paired_kwh_m2 * device_days.dc_capacity_kw as theoretical_kwh,
        device_days.corrected_kwh_m2 * device_days.dc_capacity_kw as corrected_theoretical_kwh
    from {{ ref('int_inverter_days') }} as device_days
)

select
    plant_id,
    device_id,
    {{ local_date('day_id') }} as local_date,
    {{ tidy('energy_kwh') }} as energy_kwh,
    {{ performance_ratios() }},
    {{ tidy('energy_kwh / dc_capacity_kw') }} as specific_yield_kwh_per_kw,
    {{ tidy('100 * coverage') }} as coverage_pct,
    is_capacity_assumed
from days
