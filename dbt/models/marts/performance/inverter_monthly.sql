with months as (
    select
        plant_id,
        device_id,
        {{ local_month('day_id') }} as local_month,
        count(kind)::integer as day_count,
        {{ sum_each([
            'energy_kwh', 'paired_kwh', 'theoretical_kwh', 'corrected_paired_kwh',
            'corrected_theoretical_kwh'
        ]) }},
        {{ tidy('sum(energy_kwh / dc_capacity_kw)') }} as specific_yield_kwh_per_kw,
        sum(coverage) as covered_days,
        bool_or(is_capacity_assumed) as is_capacity_assumed
    from {{ ref('int_inverter_days') }}
    group by all
)

select
    * replace ({{ tidy('energy_kwh') }} as energy_kwh),
    {{ performance_ratios() }},
    {{ tidy('100 * covered_days / day(last_day(local_month))') }} as coverage_pct
from months
