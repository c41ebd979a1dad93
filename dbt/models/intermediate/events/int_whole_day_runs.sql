{{ config(materialized='view') }}

{# As in int_daylight. #}
{% set awake_zenith_deg = 80 %}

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

timed as (
    select
        days.*,
        plants.plant_id,
        devices.parent_id,
        epoch(timezone(plants.timezone, {{ local_date('days.day_id') }} + time '12:00')) as clock_s,
        -- Solar noon is the one within half a day of noon on the clock.
        clock_s + 43200 - (clock_s + 240 * plants.longitude) % 86400 as noon_s,
        1800 * {{ hours_of_sun('days.day_id', 'plants.latitude', awake_zenith_deg) }} as half_s
    from days
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('days.day_id') }} = plants.plant_key
    left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
)

select
    timed.day_id,
    timed.device_id,
    timed.meter_id,
    timed.pool,
    timed.sunlit_hours,
    timed.sunlit_hours as contract_hours,
    events.line,
    coalesce(events.device_id, if(timed.is_whole, 'plant', timed.device_id)) as owner_id,
    coalesce(events.category, timed.inferred) as category,
    if(events.line is null, 'inferred', 'user') as origin,
    case
        when timed.pool is not null then 'limited'
        when coalesce(events.category, 'no_data') = 'no_data' then 'no_communication'
        else 'down'
    end as state,
    state = 'down' as is_stopped,
    ((timed.noon_s - timed.half_s) // 60)::bigint * 60 as from_s,
    ((timed.noon_s + timed.half_s) // 60)::bigint * 60 as to_s,
    0 as ran_before,
    0 as ran_after,
    true as is_lasting,
    false as is_late_start,
    1 as meter_part
from timed
left join {{ source('settings', 'event_log') }} as events
    on
        timed.plant_id = events.plant_id
        and events.device_id in (timed.device_id, timed.parent_id, 'plant')
        and timed.noon_s between events.from_s and events.to_s
qualify row_number() over (
    partition by timed.day_id, timed.device_id, timed.pool order by events.line desc
) = 1
