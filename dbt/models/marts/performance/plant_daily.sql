{# A day with more of its light modelled is marked. #}
{% set max_modelled_share = 0.01 %}

with days as (
    select
        days.*,
        coalesce(balance.curtailed_minutes, 0) as curtailed_minutes
    from {{ ref('int_plant_days') }} as days
    left join {{ ref('int_plant_balance') }} as balance using (day_id)
)

select
    plant_id,
    {{ local_date('day_id') }} as local_date,
    {{ tidy('energy_kwh') }} as energy_kwh,
    {{ tidy('ghi_kwh_m2') }} as ghi_kwh_m2,
    {{ tidy('poa_kwh_m2') }} as poa_kwh_m2,
    {{ performance_ratios() }},
    {{ tidy('theoretical_kwh') }} as theoretical_energy_kwh,
    {{ tidy('energy_kwh / dc_capacity_kw') }} as specific_yield_kwh_per_kw,
    clear_sky_index,
    {{ tidy('100 * coalesce(dark_coverage, coverage)') }} as coverage_pct,
    {{ tidy('100 * irradiance_coverage') }} as irradiance_coverage_pct,
    curtailed_minutes > 0 as is_curtailed,
    curtailed_minutes::double as curtailed_minutes,
    {{ tidy('if(energy_kwh is null, null, filled_kwh)') }} as filled_energy_kwh,
    if(energy_kwh is null, null, energy_source) as energy_source,
    poa_modelled_share > {{ max_modelled_share }} as is_poa_modelled,
    is_temp_modelled as is_temp_module_modelled,
    {{ tidy('temp_air_c') }} as temp_air_c,
    {{ tidy('rain_mm') }} as rain_mm,
    {{ tidy('100 * bifacial_paired_kwh / nullif(bifacial_theoretical_kwh, 0)') }}
        as pr_bifacial_pct
from days
