{{ config(materialized='table') }}

with parts as (
    select
        parts.*,
        log.note,
        log.recorded_by,
        log.recorded_at_utc,
        sum(parts.sunlit_hours) over own as device_hours,
        sum(if(parts.is_stopped, parts.sunlit_hours, 0)) over own as device_stopped_hours
    from {{ ref('int_event_parts') }} as parts
    left join {{ source('settings', 'event_log') }} as log using (plant_id, line)
    window own as (partition by parts.event_id, parts.device_id)
),

measured as (
    select
        plant_id,
        event_id,
        owner_id as device_id,
        category,
        min(from_s) as from_s,
        max(to_s) as to_s,
        arg_min(origin, list_position(['user', 'status', 'inferred'], origin)) as origin,
        arg_min(code, (from_s, code)) as code,
        array_to_string(list_sort(list(distinct note) filter (note is not null)), '; ') as note,
        arg_max(recorded_by, line) as recorded_by,
        arg_max(recorded_at_utc, line) as recorded_at_utc,
        max(device_hours) as sunlit_hours,
        max(device_stopped_hours) as stopped_hours,
        bool_and(pool is not distinct from 'curtailment') as is_limit,
        {{ local_date('coalesce(max(day_id) filter (ran_after = 0), 0)') }} as lasting_day
    from parts
    group by plant_id, event_id, owner_id, category
),

-- A user's hours at night, or for a device without a meter, are listed as they were written.
unmeasured as (
    select log.* exclude (line) from {{ source('settings', 'event_log') }} as log  -- noqa: RF02
    anti join parts using (plant_id, line)
    anti join parts as later
        on
            log.plant_id = later.plant_id
            and log.device_id = later.device_id
            and log.line < later.line
            and log.from_s < later.to_s
            and log.to_s > later.from_s
    qualify log.line = max(log.line) over (partition by log.plant_id, log.device_id, log.from_s)
),

events as (
    select * from measured
    union all by name
    select
        *,
        {{ event_id('device_id', 'from_s', 'true') }} as event_id,
        'user' as origin
    from unmeasured
)

select
    events.* exclude (lasting_day, to_s),  -- noqa: RF02
    plants.currency,
    epoch(timezone(plants.timezone, (records.last_day + 1)::timestamp))::bigint as record_end_s,
    coalesce(events.lasting_day >= records.last_day, events.to_s > record_end_s, false) as is_open,
    -- A line of events.csv without an end reaches centuries ahead.
    if(events.to_s - events.from_s > 3e9, greatest(record_end_s, events.from_s), events.to_s)
        as end_s,
    timezone(plants.timezone, to_timestamp(events.from_s)) as started_at_local,
    timezone(plants.timezone, to_timestamp(end_s)) as ended_at_local
from events
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join {{ ref('int_records') }} as records using (plant_id)
