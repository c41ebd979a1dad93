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

-- Most faults keep their size to the end.
varied as (
    select order_id from days
    where is_steady
    group by order_id
    having max(own_share) - min(own_share) > {{ min_step }}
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
    where order_id in (select varied.order_id from varied)
    window
        by_day as (partition by order_id order by day_id),
        earlier as (by_day rows between {{ level_days }} preceding and 1 preceding),
        later as (by_day rows between current row and {{ level_days - 1 }} following)
),

steps as (
    select
        *,
        local_date as repaired_on,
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

-- The end of a long stop is a recovery, even if trips keep its order open.
stretches as (
    select
        *,
        unnest(list_prepend(opened_on - 1, long_stop_ends)) as after_day,
        unnest(list_append(long_stop_ends, closed_on)) as repaired_on
    from orders
),

last_days as (
    select
        days.*,
        stretches.repaired_on,
        coalesce(stretches.repaired_on = stretches.closed_on, false) as is_whole,
        stretches.stop_count = 1 or not is_whole as is_one_stop,
        least(stretches.last_seen_on - stretches.after_day, {{ uneven_days }}) as span_days
    from days
    inner join stretches using (order_id)
    where days.local_date between stretches.after_day + 1 and stretches.repaired_on
    window latest as (partition by order_id, stretches.repaired_on order by days.day_id desc)
    qualify if(
        days.is_steady,
        row_number() over latest <= {{ min_days }},
        max(days.day_id) over latest - days.day_id < {{ uneven_days }}
    )
),

ends as (
    select
        order_id,
        list_sort(list_distinct(flatten(list(meter_ids)))) as meter_ids,
        repaired_on,
        case
            when is_steady then median(lost_share)
            when is_one_stop then max(lost_share)
            -- The days on which it did not show count too.
            else sum(lost_kwh) / sum(lost_kwh / lost_share) * count(*) / span_days
        end as meter_share,
        if(is_steady, median(own_share), meter_share) as before_share,
        0 as after_share,
        is_whole
    from last_days
    group by order_id, repaired_on, is_whole, is_steady, is_one_stop, span_days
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
