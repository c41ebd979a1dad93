with spans as (
    select
        *,
        'status' as origin,
        {{ category_rank('category') }} as place
    from {{ ref('int_status') }}
    where category != 'ok'
    union all by name
    select distinct
        events.*,
        units.day_id,
        'user' as origin,
        -events.line as place
    from {{ source('settings', 'event_log') }} as events
    inner join {{ with_date(batch_of(ref('int_units'))) }} as units using (plant_id)
    where
        {{ day_number('units.day_id') }}
        between events.from_s // 86400 - 1 and events.to_s // 86400 + 1
),

-- A code counts in any interval that it touches, and a user's hours where they hold its middle.
intervals as (
    select
        spans.* rename (device_id as stated_id),  -- noqa: RF02
        units.device_id,
        daylight.start_s,
        daylight.is_sunlit or daylight.is_contracted as is_lit,
        {{ is_among('units', 'daylight.shutdown_ids') }} as is_shut_down,
        if(units.is_suspect, observed.is_running, true) as is_running
    from spans
    inner join {{ batch_of(ref('int_units')) }} as units using (day_id)
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id)
    left join {{ ref('int_running') }} as observed
        on
            units.day_id = observed.day_id
            and units.device_id = observed.device_id
            and daylight.start_s = observed.start_s
    where spans.device_id in (units.device_id, units.parent_id, 'plant') and if(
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
