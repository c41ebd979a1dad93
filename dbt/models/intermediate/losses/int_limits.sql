{{ config(materialized='stale_days') }}

{# A set-point above this share of the rating, or of the export limit, adds no limit to it. #}
{% set max_setpoint_share = 0.99 %}
{# A limit that holds all day, at this share of the rating or more, is like clipping. #}
{% set min_standing_share = 0.6 %}

with logged as (
    select
        day_id,
        device_id,
        grid_id,
        start_s,
        value as setpoint_kw,
        ac_kw
    from {{ with_series(ref('int_readings')) }}
    where signal = 'power_setpoint'
),

export_limits as (
    select
        days.day_id,
        'plant' as device_id,
        series.grid_id,
        plants.export_limit_kw as setpoint_kw,
        coalesce(max(series.ac_kw) filter (series.kind = 'plant'), max(plants.ac_capacity_kw))
            as ac_kw
    from {{ ref('int_series_days') }} as days
    inner join {{ ref('stg_series') }} as series using (series_id)
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where {{ in_batch('days.day_id') }} and series.signal = 'ac_power' and setpoint_kw >= 0
    group by days.day_id, series.grid_id, plants.export_limit_kw
    qualify series.grid_id = min(series.grid_id) over (partition by days.day_id)
),

limits as (
    select
        *,
        min(setpoint_kw) over whole_day = max(setpoint_kw) over whole_day
        and coalesce(setpoint_kw >= {{ min_standing_share }} * ac_kw, false) as is_standing
    from logged
    window whole_day as (partition by day_id, device_id)
    union all by name
    select
        -- Where the grid's power is known, the limit on the array moves with load and battery.
        export_limits.* replace (  -- noqa: RF02
            if(site.grid_kw is null, nullif(export_limits.setpoint_kw, 0), site.limit_kw)
                as setpoint_kw
        ),
        sun.start_s,
        true as is_standing,
        true as is_export,
        site.grid_kw is null as is_blind
    from export_limits
    inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id)
    left join {{ ref('int_site_intervals') }} as site using (day_id, grid_id, start_s)
)

select
    limits.*,
    grid_id // 3600 as interval_s,
    sun.is_daylight,
    limits.is_export is null and (
        limits.device_id != 'plant' or coalesce(plants.has_flows, false) or limits.setpoint_kw
        < coalesce({{ max_setpoint_share }} * nullif(plants.export_limit_kw, 0), 'inf')
    ) as is_setpoint
from limits
inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id, start_s)
{{ join_plant_of('limits.day_id') }}
where
    not sun.is_night
    and limits.setpoint_kw < coalesce({{ max_setpoint_share }} * limits.ac_kw, 'inf')
