{{ config(materialized='table') }}

{# A day with more of its light modelled is marked. #}
{% set max_modelled_share = 0.01 %}

select
    plant_id,
    {{ local_date('day_id') }} as local_date,
    {{ tidy_each(['energy_kwh', 'ghi_kwh_m2', 'poa_kwh_m2', 'temp_air_c', 'rain_mm']) }},
    {{ performance_ratios() }},
    {{ tidy('theoretical_kwh') }} as theoretical_energy_kwh,
    {{ tidy('energy_kwh / dc_capacity_kw') }} as specific_yield_kwh_per_kw,
    days.clear_sky_index,
    {{ tidy('100 * coalesce(dark_coverage, coverage)') }} as coverage_pct,
    {{ tidy('100 * irradiance_coverage') }} as irradiance_coverage_pct,
    coalesce(balance.curtailed_minutes > 0, false) as is_curtailed,
    coalesce(balance.curtailed_minutes, 0)::double as curtailed_minutes,
    {{ tidy('if(energy_kwh is null, null, filled_kwh)') }} as filled_energy_kwh,
    if(days.energy_kwh is null, null, days.energy_source) as energy_source,
    days.poa_modelled_share > {{ max_modelled_share }} as is_poa_modelled,
    days.is_temp_modelled as is_temp_module_modelled,
    {{ tidy('100 * bifacial_paired_kwh / nullif(bifacial_theoretical_kwh, 0)') }}
        as pr_bifacial_pct
from {{ ref('int_plant_days') }} as days
left join {{ ref('int_plant_balance') }} as balance using (plant_id, day_id)
