{{ config(materialized='table') }}

with faults as (
    select
        faults.*,
        devices.parent_id,
        parents.parent_id as grandparent_id
    from {{ ref('int_faults') }} as faults
    {{ join_device_and_parent() }}
),

-- The days of each stop, whatever its category, and those that a user has accounted for.
stops as (
    select
        plant_id,
        device_id,
        opened_on as first_day,
        last_seen_on as last_day,
        false as is_accounted
    from faults
    where cause in ('inverter_down', 'station_down', 'plant_down')
    union all
    select
        plant_id,
        device_id,
        started_at_local::date as first_day,
        (ended_at_local - interval 1 second)::date as last_day,
        origin = 'user' as is_accounted
    from {{ ref('int_events') }}
    where category not in ('fault', 'no_data') and (origin = 'user' or stopped_hours >= 1)
),

families as (
    select
        *,
        unnest([device_id, parent_id, grandparent_id, 'plant']) as above_id
    from faults
),

-- What was seen only while something above it was stopped is that stop's doing. Among outages,
-- int_stops has already settled this interval by interval, but daily totals have no intervals.
hidden as (
    select families.* from families
    semi join stops
        on
            families.plant_id = stops.plant_id
            and families.above_id = stops.device_id
            and families.opened_on >= stops.first_day
            and families.last_seen_on <= stops.last_day
            and (
                families.cause in ('dead_strings', 'stuck_tracker')
                or stops.is_accounted and families.loss_ids is not null
            )
)

select
    orders.* exclude (recent_from, recent_to),  -- noqa: RF02
    left(md5(to_json([
        orders.plant_id,
        orders.device_id,
        orders.cause,
        orders.signal,
        orders.known_by::varchar,
        row_number() over (
            partition by
                orders.plant_id, orders.device_id, orders.cause, orders.signal, orders.known_by
            order by orders.opened_on
        )::varchar
    ])), 12) as order_id,
    greatest(coalesce(orders.closed_on - 1, records.last_day), orders.last_seen_on) as held_to,
    -- Dull days count too, although a limit or a shadow takes little from them.
    coalesce(orders.recent_to, if(orders.loss_ids is null, orders.last_seen_on, held_to))
        as recent_last_day,
    coalesce(orders.recent_from, greatest(
        orders.opened_on,
        recent_last_day + 1 - if(orders.loss_ids is null, 1, 2) * {{ recent_days() }}
    )) as recent_first_day
from faults as orders
anti join hidden using (plant_id, device_id, cause, opened_on, last_seen_on)
inner join {{ ref('int_records') }} as records using (plant_id)
