{{ config(materialized='view') }}

{# As in int_daylight. #}
{% set awake_zenith_deg = 80 %}

with pools as (
    {% for pool in ['outage', 'curtailment'] %}
        {{ 'union all' if not loop.first }}
        select
            day_id,
            meter_id,
            '{{ pool }}' as pool
        from {{ ref('int_device_balance') }}
        where {{ pool }} != 0
    {% endfor %}
),

days as (
    select
        pools.*,
        pools.meter_id as device_id,
        if(pools.pool = 'outage', 'fault', 'curtailment') as inferred
    from pools
    anti join {{ ref('int_event_runs') }} using (day_id, meter_id, pool)
    union all by name
    select
        *,
        'no_data' as inferred
    from {{ ref('int_silent_days') }}
),

timed as (
    select
        days.*,
        plants.plant_id,
        devices.parent_id,
        coalesce(prices.mean_price_per_kwh, plants.tariff_per_kwh) as price_per_kwh,
        epoch(timezone(plants.timezone, {{ local_date('days.day_id') }} + time '12:00')) as clock_s,
        -- Solar noon is the one within half a day of noon on the clock.
        clock_s + 43200 - (clock_s + 240 * plants.longitude) % 86400 as noon_s,
        1800 * {{ hours_of_sun('days.day_id', 'plants.latitude', awake_zenith_deg) }} as half_s
    from days
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('days.day_id') }} = plants.plant_key
    left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    left join {{ ref('int_price_days') }} as prices using (day_id)
)

select
    timed.day_id,
    timed.device_id,
    timed.meter_id,
    timed.pool,
    timed.sunlit_hours,
    timed.sunlit_hours as contract_hours,
    timed.price_per_kwh,
    events.line,
    events.device_id as origin_id,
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
    1 as claim,
    1 as contract_share
from timed
left join {{ source('settings', 'event_log') }} as events
    on
        timed.plant_id = events.plant_id
        and events.device_id in (timed.device_id, timed.parent_id, 'plant')
        and timed.noon_s between events.from_s and events.to_s
qualify row_number() over (
    partition by timed.day_id, timed.device_id, timed.pool order by events.line desc
) = 1
