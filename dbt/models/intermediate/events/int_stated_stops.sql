{{ config(materialized='view') }}

with units as (
    select * from {{ ref('int_units') }}
    where {{ in_batch('day_id') }}
),

spans as (
    select
        units.day_id,
        units.device_id,
        'status' as origin,
        status.device_id as stated_id,
        status.category,
        status.code,
        null as line,
        {{ category_rank('status.category') }} as place,
        status.from_s,
        status.to_s
    from {{ ref('int_status') }} as status
    inner join units
        on
            status.day_id = units.day_id
            and status.device_id in (units.device_id, units.parent_id, 'plant')
    where status.category != 'ok'

    union all

    select
        units.day_id,
        units.device_id,
        'user' as origin,
        events.device_id as stated_id,
        events.category,
        null as code,
        events.line,
        -events.line as place,
        events.from_s,
        events.to_s
    from {{ source('settings', 'event_log') }} as events
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    inner join units
        on
            plants.plant_key = {{ plant_key('units.day_id') }}
            and events.device_id in (units.device_id, units.parent_id, 'plant')
            and {{ day_number('units.day_id') }}
            between events.from_s // 86400 - 1 and events.to_s // 86400 + 1
),

-- A code counts in any interval that it touches, and a user's hours where they hold its middle.
intervals as (
    select
        spans.*,
        daylight.start_s,
        daylight.is_sunlit or daylight.is_contracted as is_lit,
        {{ is_among('units', 'daylight.shutdown_ids') }} as is_shut_down,
        if(units.is_suspect, observed.is_running, true) as is_running
    from spans
    inner join units using (day_id, device_id)
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id)
    left join {{ ref('int_running') }} as observed using (day_id, device_id, start_s)
    where if(
        spans.origin = 'user',
        daylight.start_s + daylight.interval_s // 2 between spans.from_s and spans.to_s - 1,
        daylight.start_s < spans.to_s and daylight.start_s + daylight.interval_s > spans.from_s
    )
),

judged as (
    select
        *,
        -- A code under which the device mostly runs is a warning, and explains only a sure stop.
        origin = 'status' and coalesce(
            avg(is_running::integer) filter (is_lit) over (partition by day_id, device_id, code)
            > 0.5,
            false
        ) as is_warning,
        case
            when category = 'no_data' then if(is_lit, 'no_communication', null)
            when is_running
                then if(origin = 'user' or is_lit and category = 'curtailment', 'limited', null)
            when is_shut_down and not is_running then if(is_warning, null, 'limited')
            when is_running is null and category = 'curtailment' then null
            when not is_warning or (is_lit and not is_running) then 'down'
        end as state
    from intervals
)

select
    day_id,
    device_id,
    start_s,
    {% for name in ['state', 'category', 'origin', 'code', 'stated_id'] %}
        arg_min({{ name }}, (place, coalesce(code, ''), stated_id)) as {{ name }},
    {% endfor %}
    max(line) as line
from judged
where state is not null
group by day_id, device_id, start_s
