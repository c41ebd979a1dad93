{# The share of the clear sky's light that a half day's readings must span. #}
{% set min_half_day_coverage = 0.8 %}

with intervals as (
    select
        sun.*,
        weather.ghi,
        weather.temp_air,
        weather.temp_module,
        plane.poa,
        plane.is_poa_modelled,
        sun.grid_id // 3600 / 3600 as hours,
        sun.is_daylight and weather.ghi is not null and not weather.is_ghi_filled as has_ghi,
        sun.is_daylight and plane.poa is not null
        and not plane.is_poa_modelled and not plane.is_filled as has_poa
    from {{ ref('stg_sun') }} as sun
    left join {{ ref('int_sound_weather') }} as weather using (day_id, grid_id, start_s)
    left join {{ source('plane_conditions', 'plane') }} as plane using (day_id, grid_id, start_s)
    where {{ in_batch('sun.day_id') }}
),

by_grid as (
    select
        day_id,
        grid_id,
        if(bool_or(is_daylight and ghi is not null), sum(ghi * hours) / 1000, null) as ghi_kwh_m2,
        if(bool_or(is_daylight and poa is not null), sum(poa * hours) / 1000, null) as poa_kwh_m2,
        sum(if(is_poa_modelled, poa, 0)) / nullif(sum(poa), 0) as poa_modelled_share,
        avg(temp_air) as temp_air_c,
        min(temp_air) as temp_air_min_c,
        min(temp_module) as temp_module_min_c,
        greatest(count_if(has_ghi), count_if(has_poa)) / nullif(count_if(is_daylight), 0)
            as irradiance_coverage,
        -- A half day is usable when its readings span four fifths of the clear sky's light.
        least(
            sum(if(is_morning and ghi is not null, clear_ghi, 0))
            / sum(if(is_morning, clear_ghi, 0)),
            sum(if(is_morning or ghi is null, 0, clear_ghi)) / sum(if(is_morning, 0, clear_ghi))
        ) between {{ min_half_day_coverage }} and 2
        and sum(ghi) filter (is_morning and is_daylight) > 0
        and sum(ghi) filter (not is_morning and is_daylight) > 0 as is_ghi_usable,
        sum(ghi) / nullif(sum(clear_ghi) filter (ghi is not null), 0) as clearness
    from intervals
    group by day_id, grid_id
),

native_grids as (
    select distinct
        days.day_id,
        days.grid_id
    from {{ ref('int_series_days') }} as days
    inner join {{ ref('stg_series') }} as series using (series_id)
    where {{ in_batch('days.day_id') }} and series.signal in ('ghi', 'poa')
)

select
    by_grid.day_id,
    by_grid.ghi_kwh_m2,
    by_grid.poa_kwh_m2,
    by_grid.poa_modelled_share,
    by_grid.temp_air_c,
    by_grid.temp_air_min_c,
    by_grid.temp_module_min_c,
    by_grid.irradiance_coverage,
    if(by_grid.is_ghi_usable, {{ tidy('least(by_grid.clearness, 1)') }}, null) as clear_sky_index
from by_grid
left join native_grids using (day_id, grid_id)
-- The sums come from the grid on which irradiance was logged.
qualify row_number() over (
    partition by by_grid.day_id order by native_grids.grid_id is null, by_grid.grid_id
) = 1
