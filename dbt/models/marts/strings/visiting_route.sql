with stops as (
    select
        orders.*,
        row_number() over (
            partition by orders.plant_id
            order by route.place asc nulls last, orders.parent_id asc, orders.device_id asc
        )::integer as stop
    from {{ ref('work_orders') }} as orders
    left join {{ source('string_route', 'string_route') }} as route using (plant_id, device_id)
    where orders.cause = 'dead_strings' and orders.status in ('open', 'acknowledged')
),

legs as (
    select
        *,
        if(
            stop = 1,
            0,
            111195 * sqrt(
                (latitude - lag(latitude) over by_stop) ** 2
                + ((longitude - lag(longitude) over by_stop) * cos(radians(latitude))) ** 2
            )
        ) as leg_m
    from stops
    window by_stop as (partition by plant_id order by stop)
)

select
    * replace ({{ tidy('leg_m', 1) }} as leg_m),
    {{ tidy('if(leg_m is null, null, sum(leg_m) over (partition by plant_id order by stop))', 1) }}
        as total_m
from legs
