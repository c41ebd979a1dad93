{# Meters with this share of the plant are all of it. #}
{% set whole_share = 0.999 %}

with units as (
    select
        *,
        count_if(kind = 'inverter') over (partition by day_id) as inverter_count,
        if(parent_id is null, 0, count_if(kind = 'inverter') over (partition by day_id, parent_id))
            as sibling_count
    from {{ ref('int_units') }}
    where {{ in_batch('day_id') }}
),

-- A device that says it is in service is believed, unless the sun or its neighbours disprove it.
inferred as (
    select stops.* from {{ ref('int_inferred_stops') }} as stops
    anti join {{ ref('int_status') }} as status
        on
            stops.day_id = status.day_id
            and stops.device_id = status.device_id
            and stops.start_s between status.from_s and status.to_s - 1
            and status.category = 'ok'
            and stops.state = 'down'
            and not stops.is_proved
),

stops as (
    select
        day_id,
        device_id,
        start_s,
        stated.code,
        stated.line,
        stated.stated_id,
        coalesce(stated.state, inferred.state) as state,
        coalesce(stated.category, if(inferred.state = 'down', 'fault', 'no_data')) as category,
        coalesce(stated.origin, 'inferred') as origin
    from inferred
    full join {{ ref('int_stated_stops') }} as stated using (day_id, device_id, start_s)
)

select
    stops.* exclude (stated_id),  -- noqa: RF02
    units.kind,
    units.share,
    units.grid_id // 3600 as interval_s,
    -- The highest device that is affected as a whole has the event, and is the one to repair.
    case
        when stops.state != 'down' and stops.stated_id != stops.device_id then stops.stated_id
        when
            units.inverter_count > 1
            and count_if(units.kind = 'inverter') over moment = units.inverter_count
            then 'plant'
        when
            stops.state = 'down'
            and units.share < {{ whole_share }}
            and bool_or(units.kind = 'plant') over moment
            then 'plant'
        when
            units.sibling_count > 1
            and count(*) over (
                partition by day_id, stops.start_s, stops.state, stops.category, units.parent_id
            ) = units.sibling_count
            then units.parent_id
        else stops.device_id
    end as owner_id
from stops
inner join units using (day_id, device_id)
window moment as (partition by day_id, stops.start_s, stops.state, stops.category)
