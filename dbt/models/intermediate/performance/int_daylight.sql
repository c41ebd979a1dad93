{{ config(materialized='stale_days') }}

{# With more irradiance than this, a healthy inverter runs. #}
{% set awake_w_m2 = 50 %}

with daylight as (
    select
        sun.day_id,
        sun.grid_id,
        sun.start_s,
        sun.grid_id // 3600 as interval_s,
        sun.zenith,
        plane.poa + coalesce(plane.rear_gain, 0) as both_sides,
        both_sides / 1000 * coalesce(plane.temperature_factor, 1) as corrected_poa,
        sun.is_daylight
        and coalesce(both_sides >= {{ awake_w_m2 }}, sun.zenith < {{ awake_zenith_deg() }})
            as is_sunlit,
        exists(
            select 1 from {{ source('settings', 'exclusions') }} as exclusions
            where
                exclusions.plant_id = plants.plant_id
                and sun.start_s + sun.grid_id // 7200
                between exclusions.from_s and exclusions.to_s - 1
        ) as is_excluded,
        coalesce(sun.is_daylight and plane.poa >= plants.min_irradiance_w_m2, is_sunlit)
            as is_above_threshold
    from {{ ref('stg_sun') }} as sun
    {{ join_plant_of('sun.day_id') }}
    left join {{ intervals_of(source('plane_conditions', 'plane')) }} as plane
        using (day_id, grid_id, start_s)
    where {{ in_batch('sun.day_id') }} and not sun.is_night
),

curtailed as (
    select
        daylight.day_id,
        daylight.grid_id,
        daylight.start_s,
        list(distinct held.device_id) as curtailed_ids
    from daylight
    inner join {{ ref('int_curtailed_intervals') }} as held
        on
            daylight.day_id = held.day_id
            and daylight.start_s < held.to_s
            and daylight.start_s + daylight.interval_s > held.from_s
    group by all
),

ordered as (
    select
        daylight.day_id,
        daylight.grid_id,
        daylight.start_s,
        list(distinct limits.device_id) as setpoint_ids,
        list(distinct limits.device_id) filter (limits.setpoint_kw <= 0) as shutdown_ids,
        min(limits.setpoint_kw) filter (limits.device_id = 'plant') as setpoint_kw
    from daylight
    inner join {{ ref('int_limits') }} as limits on {{ overlap('daylight', 'limits') }}
    where limits.is_setpoint
    group by all
)

select
    daylight.* rename (both_sides as poa),  -- noqa: RF02
    daylight.is_above_threshold and not daylight.is_excluded as is_contracted,
    curtailed.curtailed_ids,
    ordered.* exclude (day_id, grid_id, start_s)  -- noqa: RF02
from daylight
left join ordered using (day_id, grid_id, start_s)
left join curtailed using (day_id, grid_id, start_s)
