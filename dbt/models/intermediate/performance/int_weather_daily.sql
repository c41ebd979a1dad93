{{ config(materialized='stale_days') }}

{# The share of the clear sky's light that a half day's readings must span. #}
{% set min_half_day_coverage = 0.8 %}
{# A day without daylight readings counts if this much of it is logged. #}
{% set min_logged_share = 0.3 %}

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
    from {{ intervals_of(ref('stg_sun')) }} as sun
    left join {{ intervals_of(ref('int_sound_weather')) }} as weather
        using (day_id, grid_id, start_s)
    left join {{ intervals_of(source('plane_conditions', 'plane')) }} as plane
        using (day_id, grid_id, start_s)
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

series as (
    select
        daily.*,
        days.logged_share
    from {{ with_series(ref('int_series_daily')) }} as daily
    inner join {{ ref('int_series_days') }} as days using (series_id, day_id)
    where {{ in_batch('day_id') }} and daily.signal not in ('price', 'model_power')
),

-- A stamp just past midnight reaches into a day that the files do not otherwise cover.
logged as (
    select
        day_id,
        avg(value_sum) filter (signal = 'rain') as rain_mm,
        max(daylight_valid_count / nullif(daylight_count, 0)) as best_coverage,
        -- The polar night has no daylight to cover, so all its intervals count.
        if(max(daylight_count) = 0, max(logged_count / reading_count), null) as dark_coverage
    from series
    group by day_id
    having max(daylight_valid_count) > 0 or max(logged_share) > {{ min_logged_share }}
)

select
    by_grid.* exclude (grid_id, is_ghi_usable, clearness),  -- noqa: RF02
    if(by_grid.is_ghi_usable, {{ tidy('least(by_grid.clearness, 1)') }}, null) as clear_sky_index,
    logged.* exclude (day_id),  -- noqa: RF02
    logged.day_id is not null as is_logged
from by_grid
left join logged using (day_id)
left join series as sensors
    on
        by_grid.day_id = sensors.day_id
        and by_grid.grid_id = sensors.grid_id
        and sensors.signal in ('ghi', 'poa')
-- The sums come from the grid on which irradiance was logged.
qualify row_number() over (
    partition by by_grid.day_id order by sensors.grid_id is null, by_grid.grid_id
) = 1
