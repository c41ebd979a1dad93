with months as (
    select
        plant_id,
        device_id,
        {{ local_month('day_id') }} as local_month,
        count(kind) as day_count,
        sum(energy_kwh) as energy_kwh,
        sum(energy_kwh / dc_capacity_kw) as specific_yield,
        sum(paired_kwh) as paired_kwh,
        sum(theoretical_kwh) as theoretical_kwh,
        sum(corrected_paired_kwh) as corrected_paired_kwh,
        sum(corrected_theoretical_kwh) as corrected_theoretical_kwh,
        sum(coverage) as covered_days,
        bool_or(is_capacity_assumed) as is_capacity_assumed
    from {{ ref('int_inverter_days') }}
    group by all
)

select
    plant_id,
    device_id,
    local_month,
    day_count::integer as day_count,
    {{ tidy('energy_kwh') }} as energy_kwh,
    {{ performance_ratios() }},
    {{ tidy('specific_yield') }} as specific_yield_kwh_per_kw,
    {{ tidy('100 * covered_days / day(last_day(local_month))') }} as coverage_pct,
    is_capacity_assumed
from months
