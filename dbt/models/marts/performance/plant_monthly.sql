with months as (
    select
        plant_id,
        date_trunc('month', {{ local_date('day_id') }})::date as local_month,
        count(*) as day_count,
        count_if(curtailed_minutes > 0) as curtailed_day_count,
        sum(energy_kwh) as energy_kwh,
        sum(energy_kwh / dc_capacity_kw) as specific_yield,
        sum(ghi_kwh_m2) as ghi_kwh_m2,
        sum(poa_kwh_m2) as poa_kwh_m2,
        sum(paired_kwh) as paired_kwh,
        sum(theoretical_kwh) as theoretical_kwh,
        sum(corrected_paired_kwh) as corrected_paired_kwh,
        sum(corrected_theoretical_kwh) as corrected_theoretical_kwh,
        sum(coalesce(dark_coverage, coverage)) as covered_days,
        avg(clear_sky_index) as clear_sky_index
    from {{ ref('int_plant_days') }}
    group by all
)

select
    plant_id,
    local_month,
    day_count::integer as day_count,
    {{ tidy('energy_kwh') }} as energy_kwh,
    {{ tidy('ghi_kwh_m2') }} as ghi_kwh_m2,
    {{ tidy('poa_kwh_m2') }} as poa_kwh_m2,
    {{ performance_ratios() }},
    {{ tidy('specific_yield') }} as specific_yield_kwh_per_kw,
    {{ tidy('clear_sky_index') }} as clear_sky_index,
    {{ tidy('100 * covered_days / day(last_day(local_month))') }} as coverage_pct,
    curtailed_day_count::integer as curtailed_day_count
from months
