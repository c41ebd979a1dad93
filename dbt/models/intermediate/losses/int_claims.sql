{{ config(materialized='table') }}

with orders as (
    select
        *,
        {{ each_day('opened_on', 'held_to') }} as local_date
    from {{ ref('int_orders') }}
),

order_days as (
    select
        orders.*,
        days.day_id
    from orders
    inner join {{ ref('int_plant_days') }} as days
        on orders.plant_id = days.plant_id and orders.local_date = {{ local_date('days.day_id') }}
),

claims as (
    -- An event's category names the cause. Trackers that nothing told to stow are a fault.
    select
        parts.day_id,
        parts.meter_id,
        parts.pool,
        case
            when parts.pool = 'stow' then 'stow'
            when parts.category = 'curtailment' then 'curtailment'
            else 'outage'
        end as cause,
        parts.event_id,
        order_days.order_id,
        parts.from_s,
        parts.to_s,
        parts.meter_part as part
    from {{ ref('int_event_parts') }} as parts
    left join order_days
        on
            parts.day_id = order_days.day_id
            and parts.owner_id = order_days.device_id
            and if(
                parts.pool = 'stow',
                order_days.cause = 'stuck_tracker',
                parts.category = 'fault' and order_days.cause like '%down'
            )
    where parts.pool is not null and parts.meter_id is not null
    qualify
        row_number() over (
            partition by parts.day_id, parts.device_id, parts.from_s order by order_days.order_id
        ) = 1

    union all by name

    select
        day_id,
        unnest(loss_ids) as meter_id,
        replace(cause, 'lost_capacity', 'capacity') as pool,
        order_id,
        depth as part
    from order_days
    where cause in ('derating', 'lost_capacity', 'shading')

    union all by name

    select
        dead.day_id,
        dead.meter_id,
        'strings' as pool,
        order_days.order_id,
        dead.missing_strings as part
    from {{ ref('int_dead_strings') }} as dead
    left join order_days
        on
            dead.day_id = order_days.day_id
            and dead.device_id = order_days.device_id
            and order_days.cause = 'dead_strings'

    union all by name

    select
        units.day_id,
        units.device_id as meter_id,
        if(order_days.cause = 'wash_due', 'soiling', 'trackers') as pool,
        order_days.order_id,
        coalesce(order_days.depth, 1) as part
    from order_days
    inner join {{ ref('int_units') }} as units using (day_id)
    where
        units.is_priced
        and order_days.cause in ('wash_due', 'stuck_tracker')
        and (
            order_days.device_id in (units.parent_id, 'plant')
            or units.device_id in (
                order_days.device_id, order_days.parent_id, order_days.grandparent_id, 'plant'
            )
        )
),

merged as (
    select
        * exclude (part, cause),
        coalesce(cause, pool) as cause,
        -- A part of nothing still takes a loss that no other claims.
        sum(part) + 1e-6 as part
    from claims
    group by all
)

select * replace (round(part / sum(part) over (partition by day_id, meter_id, pool), 9) as part)
from merged
