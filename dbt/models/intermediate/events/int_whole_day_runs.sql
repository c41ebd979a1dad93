with totals as (
    select
        day_id,
        device_id,
        device_id as meter_id,
        'outage' as pool,
        'fault' as inferred,
        bool_and(is_down or is_snow) over (partition by day_id) as is_whole
    from {{ source('device_shortfalls', 'device_states') }}
    where metering = 'daily'
    qualify is_down
),

days as (
    select * from totals
    union all by name
    select
        *,
        'no_data' as inferred,
        bool_or(device_id = 'plant') over (partition by day_id) as is_whole
    from {{ ref('int_silent_days') }}
),

bounded as (
    select
        days.*,
        plants.plant_id,
        devices.parent_id,
        epoch(timezone(plants.timezone, {{ local_date('days.day_id') }} + time '12:00')) as clock_s,
        -- Solar noon is the one within half a day of noon on the clock.
        clock_s + 43200 - (clock_s + 240 * plants.longitude) % 86400 as noon_s,
        1800 * {{ hours_of_sun('days.day_id', 'plants.latitude') }} as half_s,
        ((noon_s - half_s) // 60)::bigint * 60 as dawn_s,
        ((noon_s + half_s) // 60)::bigint * 60 as dusk_s
    from days
    {{ join_plant_of('days.day_id') }}
    left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
),

stated as (
    {% for name in ['event_log', 'exclusions'] %}
        select
            plant_id,
            unnest([from_s, to_s]) as at_s
        from {{ source('settings', name) }}
        {{ 'union distinct' if not loop.last }}
    {% endfor %}
),

-- A day without readings is cut wherever an event or an exclusion begins or ends. A total is one.
cuts as (
    select
        bounded.*,
        stated.at_s as from_s
    from bounded
    inner join stated using (plant_id)
    where bounded.pool is null and stated.at_s between bounded.dawn_s + 1 and bounded.dusk_s - 1
    union all
    select
        *,
        dawn_s as from_s
    from bounded
),

pieces as (
    select
        *,
        lead(from_s, 1, dusk_s) over (partition by day_id, device_id, pool order by from_s) as to_s,
        (from_s + to_s) / 2 as middle_s,
        sunlit_hours * coalesce((to_s - from_s) / nullif(dusk_s - dawn_s, 0), 1) as hours
    from cuts
)

select
    pieces.day_id,
    pieces.device_id,
    pieces.meter_id,
    pieces.pool,
    pieces.hours as sunlit_hours,
    if(exists (
        select 1 from {{ source('settings', 'exclusions') }} as exclusions
        where
            exclusions.plant_id = pieces.plant_id
            and pieces.middle_s between exclusions.from_s and exclusions.to_s
    ), 0, pieces.hours) as contract_hours,
    events.line,
    coalesce(events.device_id, if(pieces.is_whole, 'plant', pieces.device_id)) as owner_id,
    coalesce(events.category, pieces.inferred) as category,
    if(events.line is null, 'inferred', 'user') as origin,
    case
        when pieces.pool is not null then 'limited'
        when coalesce(events.category, 'no_data') = 'no_data' then 'no_communication'
        else 'down'
    end as state,
    state = 'down' as is_stopped,
    pieces.from_s,
    pieces.to_s,
    0 as ran_before,
    0 as ran_after,
    true as is_lasting,
    false as is_late_start,
    1 as meter_part
from pieces
left join {{ source('settings', 'event_log') }} as events
    on
        pieces.plant_id = events.plant_id
        and events.device_id in (pieces.device_id, pieces.parent_id, 'plant')
        and pieces.middle_s between events.from_s and events.to_s
qualify row_number() over (
    partition by pieces.day_id, pieces.device_id, pieces.pool, pieces.from_s
    order by events.line desc
) = 1
