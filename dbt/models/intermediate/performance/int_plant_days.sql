{{ config(materialized='table') }}

{# A day without daylight readings counts if this much of it is logged. #}
{% set min_logged_share = 0.3 %}
{# The plant's meter may miss this much more of the day than the inverters. #}
{% set coverage_margin = 0.05 %}

-- A stamp just past midnight reaches into a day that the files do not otherwise cover.
with finer_days as (
    select
        series_days.day_id,
        sum(series_days.value_sum) filter (series.signal = 'rain')
        / count(series_days.value_sum) filter (series.signal = 'rain') as rain_mm,
        max(series_days.daylight_valid_count / nullif(series_days.daylight_count, 0)) as coverage,
        -- The polar night has no daylight to cover, so all its intervals count.
        if(
            max(series_days.daylight_count) = 0,
            max(series_days.logged_count / series_days.reading_count),
            null
        ) as dark_coverage
    from {{ ref('int_series_daily') }} as series_days
    inner join {{ ref('int_series_days') }} as logged using (series_id, day_id)
    inner join {{ ref('stg_series') }} as series using (series_id)
    where series.signal not in ('price', 'model_power')
    group by series_days.day_id
    having
        max(series_days.daylight_valid_count) > 0
        or max(logged.logged_share) > {{ min_logged_share }}
),

counted_days as (
    select * from {{ ref('int_counted_days') }}
),

counted as (
    select distinct day_id from counted_days
),

days as (
    select
        day_id,
        coalesce(
            max(finer_days.rain_mm), avg(totals.amount) filter (totals.quantity = 'rain')
        ) as rain_mm,
        coalesce(max(finer_days.coverage), 1) as coverage,
        max(finer_days.dark_coverage) as dark_coverage
    from finer_days
    full join {{ ref('int_daily_totals') }} as totals using (day_id)
    full join counted using (day_id)
    group by day_id
),

device_days as (
    select * from {{ ref('int_device_days') }}
    union all by name
    select * from counted_days
),

by_kind as (
    select
        day_id,
        kind,
        sum(energy_kwh) as energy_kwh,
        sum(filled_kwh) as filled_kwh,
        sum(priced_kwh) as priced_kwh,
        sum(priced_revenue) as priced_revenue,
        sum(dim_kwh) as dim_kwh,
        least(coalesce(sum(coverage), 0) / coalesce(max(fleet_size), 1), 1) as coverage,
        sum(paired_kwh) as paired_kwh,
        sum(paired_kwh_m2 * dc_capacity_kw) as theoretical_kwh,
        sum(bifacial_paired_kwh) as bifacial_paired_kwh,
        sum(bifacial_kwh_m2 * dc_capacity_kw) as bifacial_theoretical_kwh,
        sum(corrected_paired_kwh) as corrected_paired_kwh,
        sum(corrected_kwh_m2 * dc_capacity_kw) as corrected_theoretical_kwh,
        bool_or(is_temp_modelled) as is_temp_modelled,
        max(least(coalesce(sum(coverage), 0) / coalesce(max(fleet_size), 1), 1))
            over (partition by day_id) as best_coverage
    from device_days
    group by day_id, kind
),

-- The plant's own meter counts, unless it missed clearly more of the day than the inverters.
power_days as (
    select * from by_kind
    qualify row_number() over (
        partition by day_id
        order by
            coverage < best_coverage - {{ coverage_margin }} or energy_kwh is null,
            {{ meter_rank('kind', 'energy') }}
    ) = 1
),

instruments as (
    select
        series.plant_id,
        bool_or(series.signal = 'ac_power') as has_meter,
        bool_or(series.signal in ('ghi', 'poa')) as has_pyranometer
    from {{ ref('stg_series') }} as series
    semi join {{ ref('int_series_days') }} using (series_id)
    group by series.plant_id
)

select
    days.day_id,
    plants.plant_id,
    whole.dc_capacity_kw,
    days.rain_mm,
    power_days.* exclude (day_id, kind, coverage, best_coverage),  -- noqa: RF02
    weather.* exclude (day_id),  -- noqa: RF02
    power_days.kind as energy_source,
    -- Coverage is that of the plant's most important signal.
    case
        when instruments.has_meter or power_days.day_id is not null
            then coalesce(power_days.coverage, 0)
        when instruments.has_pyranometer then weather.irradiance_coverage
        else days.coverage
    end as coverage,
    days.dark_coverage
from days
inner join {{ source('settings', 'plants') }} as plants
    on {{ plant_key('days.day_id') }} = plants.plant_key
left join power_days using (day_id)
left join {{ ref('int_weather_days') }} as weather using (day_id)
left join instruments using (plant_id)
inner join {{ source('settings', 'ratings') }} as whole
    on whole.device_id = 'plant' and days.day_id between whole.first_day and whole.last_day
