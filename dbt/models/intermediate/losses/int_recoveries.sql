{{ config(materialized='table') }}

{# A level is the median of this many days, of which a new one needs the second. #}
{% set level_days = 5 %}
{% set min_days = 3 %}
{# A step up within an order gives back this share of the fault, and this share of the output. #}
{% set min_mended_share = 0.15 %}
{% set min_step = 0.02 %}
{# A fault that comes and goes is measured over this many of its last calendar days. #}
{% set uneven_days = 14 %}

with orders as (
    select
        orders.*,
        orders.cause in ('lost_capacity', 'dead_strings') as is_steady
    from {{ ref('int_orders') }} as orders
    inner join {{ ref('int_order_costs') }} as costs using (order_id)
    where orders.cause not in ('bad_sensor', 'wash_due', 'battery_idle') and not costs.has_cleared
),

-- A box has no meter, so its own share is that of its strings.
days as (
    select
        days.*,
        orders.is_steady,
        {{ local_date('days.day_id') }} as local_date,
        coalesce(dead.missing_strings / boxes.string_count, days.lost_share) as own_share
    from {{ ref('int_order_days') }} as days
    inner join orders using (order_id)
    left join {{ ref('int_dead_strings') }} as dead
        on
            orders.cause = 'dead_strings'
            and orders.device_id = dead.device_id
            and days.day_id = dead.day_id
    left join {{ source('settings', 'devices') }} as boxes
        on dead.plant_id = boxes.plant_id and dead.device_id = boxes.device_id
    where days.lost_share > 0
),

levels as (
    select
        *,
        median(own_share) over earlier as before_share,
        median(lost_share) over earlier as meter_share,
        median(own_share) over later as after_share,
        least(count(*) over earlier, count(*) over later) as day_count,
        lag(own_share) over by_day as last_share
    from days
    where is_steady
    window
        by_day as (partition by order_id order by day_id),
        earlier as (by_day rows between {{ level_days }} preceding and 1 preceding),
        later as (by_day rows between current row and {{ level_days - 1 }} following)
),

steps as (
    select
        order_id,
        meter_ids,
        local_date as repaired_on,
        before_share,
        after_share,
        meter_share,
        false as is_whole
    from levels
    where
        day_count >= {{ min_days }}
        and before_share - after_share
        > greatest({{ min_mended_share }} * before_share, {{ min_step }})
        and 2 * last_share > before_share + after_share
        and 2 * own_share < before_share + after_share
    qualify coalesce(
        day_id - lag(day_id) over (partition by order_id order by day_id) >= {{ min_days }}, true
    )
),

last_days as (
    select days.* from days
    inner join orders using (order_id)
    where orders.closed_on is not null
    window latest as (partition by order_id order by days.day_id desc)
    qualify if(
        days.is_steady,
        row_number() over latest <= {{ min_days }},
        max(days.day_id) over latest - days.day_id < {{ uneven_days }}
    )
),

ends as (
    select
        order_id,
        list_sort(list_distinct(flatten(list(last_days.meter_ids)))) as meter_ids,
        orders.closed_on as repaired_on,
        case
            when orders.is_steady then median(last_days.lost_share)
            when orders.stop_count = 1 then max(last_days.lost_share)
            -- The days on which it did not show count too.
            else
                sum(last_days.lost_kwh) / sum(last_days.lost_kwh / last_days.lost_share) * count(*)
                / least(orders.last_seen_on - orders.opened_on + 1, {{ uneven_days }})
        end as meter_share,
        if(orders.is_steady, median(last_days.own_share), meter_share) as before_share,
        0 as after_share,
        true as is_whole
    from last_days
    inner join orders using (order_id)
    group by
        order_id, orders.closed_on, orders.opened_on, orders.last_seen_on, orders.is_steady,
        orders.stop_count
),

recoveries as (
    select * from steps
    union all by name
    select * from ends
)

select
    orders.plant_id,
    order_id,
    orders.device_id,
    orders.cause,
    recoveries.repaired_on,
    recoveries.meter_ids,
    recoveries.is_whole,
    {{ tidy('100 * (1 - least(recoveries.before_share, 1))', 2) }} as before_pct,
    {{ tidy('100 * (1 - recoveries.after_share)', 2) }} as after_pct,
    {{ tidy('(1 - least(recoveries.meter_share, 1)) / nullif(1 - recoveries.meter_share'
        ~ ' * recoveries.after_share / recoveries.before_share, 0)') }} as unrepaired_share,
    (
        select min(later.opened_on) from orders as later
        where
            later.plant_id = orders.plant_id
            and later.device_id = orders.device_id
            and later.cause = orders.cause
            and later.opened_on > recoveries.repaired_on
    ) as relapsed_on
from recoveries
inner join orders using (order_id)
