{{ config(materialized='table') }}

{# The plant's meter may miss this much more of the day than the inverters. #}
{% set coverage_margin = 0.05 %}

with counted as (
    select * from {{ ref('int_counted_days') }}
),

days as (
    select day_id from {{ ref('int_weather_days') }}
    where is_logged
    union distinct
    select day_id from counted
),

device_days as (
    select * from {{ ref('int_device_days') }}
    union all by name
    select * from counted
),

by_kind as (
    select
        day_id,
        kind,
        {{ sum_each([
            'energy_kwh', 'filled_kwh', 'priced_kwh', 'priced_revenue', 'dim_kwh', 'paired_kwh',
            'bifacial_paired_kwh', 'corrected_paired_kwh'
        ]) }},
        sum(paired_kwh_m2 * dc_capacity_kw) as theoretical_kwh,
        sum(bifacial_kwh_m2 * dc_capacity_kw) as bifacial_theoretical_kwh,
        sum(corrected_kwh_m2 * dc_capacity_kw) as corrected_theoretical_kwh,
        bool_or(is_temp_modelled) as is_temp_modelled,
        least(coalesce(sum(coverage), 0) / coalesce(max(fleet_size), 1), 1) as covered,
        covered < max(covered) over (partition by day_id) - {{ coverage_margin }} as is_short
    from device_days
    group by day_id, kind
),

-- The plant's own meter counts, unless it missed clearly more of the day than the inverters.
power_days as (
    select * from by_kind
    qualify row_number() over (
        partition by day_id
        order by is_short or energy_kwh is null, {{ meter_rank('kind', 'energy') }}
    ) = 1
),

instruments as (
    select
        plant_id,
        bool_or(signal = 'ac_power') as has_meter,
        bool_or(signal in ('ghi', 'poa')) as has_pyranometer
    from {{ with_series(ref('int_series_months')) }}
    group by plant_id
)

select
    days.day_id,
    plants.plant_id,
    whole.dc_capacity_kw,
    power_days.* exclude (day_id, kind, covered, is_short),  -- noqa: RF02
    weather.* exclude (day_id, best_coverage, is_logged),  -- noqa: RF02
    power_days.kind as energy_source,
    -- Coverage is that of the plant's most important signal.
    case
        when instruments.has_meter or power_days.day_id is not null
            then coalesce(power_days.covered, 0)
        when instruments.has_pyranometer then weather.irradiance_coverage
        else coalesce(weather.best_coverage, 1)
    end as coverage
from days
{{ join_plant_of('days.day_id') }}
left join power_days using (day_id)
left join {{ ref('int_weather_days') }} as weather using (day_id)
left join instruments using (plant_id)
inner join {{ source('settings', 'ratings') }} as whole using (plant_id)
where whole.device_id = 'plant' and days.day_id between whole.first_day and whole.last_day
