{# Less of the plant than this is a rounding error. #}
{% set min_share = 0.001 %}

with days as (
    select * from {{ batch_of(ref('int_units')) }}
),

-- An inverter without a meter of its own bears its share of the loss of the meter above it.
units as (
    select
        days.*,
        case
            when days.is_priced then days.device_id
            when days.kind = 'inverter' then coalesce(parents.device_id, whole.device_id)
        end as meter_id,
        if(days.is_priced, 1, days.share / coalesce(parents.share, 1)) as meter_part
    from days
    left join days as parents
        on days.day_id = parents.day_id and days.parent_id = parents.device_id and parents.is_priced
    left join days as whole
        on days.day_id = whole.day_id and whole.device_id = 'plant' and whole.is_priced
),

stows as (
    select
        day_id,
        bool_or(device_id = 'plant') as is_whole,
        bool_or(is_commanded) as is_commanded
    from {{ batch_of(source('tracker_stow', 'stow_spans')) }}
    group by day_id
),

-- A stop, a code or a user's word outranks a limit or a stow.
marked as (
    select
        units.*,
        daylight.* exclude (day_id, grid_id),  -- noqa: RF02
        stops.line,
        coalesce(stops.state, 'limited') as state,
        if(coalesce(stops.state, 'limited') = 'limited', limits.held_by, null) as held_by,
        coalesce(stops.state = 'down' or limits.is_idle, false) as is_stopped,
        coalesce(stops.category, if(limits.held_by = 'stowed', 'weather', 'curtailment'))
            as category,
        coalesce(stops.origin, if(
            limits.held_by = 'setpoint' or limits.held_by = 'stowed' and stows.is_commanded,
            'status',
            'inferred'
        )) as origin,
        case
            when coalesce(stops.code is not null or stops.state != 'limited', false) then stops.code
            when limits.held_by = 'stowed' then 'stow'
            when limits.held_by = 'setpoint' then 'setpoint'
        end as code,
        coalesce(stops.owner_id, case limits.held_by
            when 'stowed' then if(stows.is_whole, 'plant', units.device_id)
            when 'setpoint'
                then case
                    when list_contains(daylight.setpoint_ids, 'plant') then 'plant'
                    when list_contains(daylight.setpoint_ids, units.parent_id) then units.parent_id
                    else units.device_id
                end
            else 'plant'
        end) as owner_id
    from {{ batch_of(ref('int_stops')) }} as stops
    full join {{ batch_of(source('device_sums', 'device_limits')) }} as limits
        using (day_id, device_id, start_s)
    inner join units using (day_id, device_id)
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id, start_s)
    left join stows using (day_id)
    where
        units.is_priced or units.is_counted or units.kind = 'inverter'
        or stops.state = 'no_communication'
),

-- A meter's stop is that of its inverters, as far as they are seen.
covered as (
    select
        meters.day_id,
        meters.device_id,
        meters.start_s,
        sum(inverters.meter_part) as covered_part
    from marked as meters
    inner join marked as inverters
        on
            meters.day_id = inverters.day_id
            and meters.device_id = inverters.meter_id
            and meters.start_s + meters.grid_id // 7200
            between inverters.start_s and inverters.start_s + inverters.grid_id // 3600 - 1
    where meters.state = 'down' and inverters.state = 'down' and not inverters.is_priced
    group by all
)

select
    marked.*,
    greatest(marked.meter_part - coalesce(covered.covered_part, 0), 0) as own_part,
    -- The ledger's losses that it draws on, whatever its category.
    case
        when marked.state = 'down' then 'outage'
        when marked.state = 'limited' and marked.is_priced
            then if(marked.held_by = 'stowed', 'stow', 'curtailment')
    end as pool
from marked
left join covered using (day_id, device_id, start_s)
where marked.is_counted or marked.kind = 'inverter' or own_part > {{ min_share }}
