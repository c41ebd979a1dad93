with sunlit as (
    select
        day_id,
        grid_id,
        sum(interval_s) / 3600 as sunlit_hours,
        -- Without irradiance, every hour weighs the same.
        bool_and(corrected_poa is not null) as has_poa,
        if(has_poa, sum(corrected_poa * interval_s) / 3600, sunlit_hours) as weight
    from {{ ref('int_daylight') }}
    where {{ in_batch('day_id') }} and is_sunlit
    group by day_id, grid_id
),

stops as (
    select
        day_id,
        device_id,
        sum(if(state = 'down', interval_s, 0)) / 3600 as down_hours,
        sum(if(state = 'down', 0, interval_s)) / 3600 as silent_hours,
        sum(if(state = 'down', corrected_poa * interval_s, 0)) / 3600 as down_kwh_m2,
        sum(if(state = 'down', 0, corrected_poa * interval_s)) / 3600 as silent_kwh_m2
    from {{ ref('int_stops') }}
    where {{ in_batch('day_id') }}
    group by day_id, device_id
)

select
    units.day_id,
    units.device_id,
    units.kind,
    units.parent_id,
    units.share,
    units.is_counted,
    sunlit.sunlit_hours,
    coalesce(stops.down_hours, 0) as down_hours,
    coalesce(stops.silent_hours, 0) as silent_hours,
    coalesce(if(sunlit.has_poa, stops.down_kwh_m2, stops.down_hours), 0) as down_weight,
    sunlit.weight - coalesce(if(sunlit.has_poa, stops.silent_kwh_m2, stops.silent_hours), 0)
        as known_weight
from {{ ref('int_units') }} as units
inner join sunlit using (day_id, grid_id)
left join stops using (day_id, device_id)
where {{ in_batch('units.day_id') }}
