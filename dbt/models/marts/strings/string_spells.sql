with costs as (
    select
        spells.plant_id,
        spells.device_id,
        spells.first_day,
        sum(if(spells.cause = 'missing_strings', days.lost_kwh, days.short_kwh)) as lost_kwh,
        sum(if(spells.cause = 'missing_strings', days.revenue_lost, days.short_revenue)) as revenue,
        count(*) as day_count
    from {{ ref('int_string_spells') }} as spells
    inner join {{ ref('int_box_losses') }} as days
        on
            spells.plant_id = days.plant_id
            and spells.device_id = days.device_id
            and days.local_date
            between spells.first_day and coalesce(spells.closed_on - 1, days.local_date)
    group by all
)

select
    spells.* exclude (cause),  -- noqa: RF02
    if(moved.device_id is null, spells.cause, 'moved_strings') as cause,
    spells.closed_on is null as is_open,
    spells.cause = 'underperformance' and moved.device_id is null or spells.evaluated_days > 1
        as is_confirmed,
    {{ tidy('if(moved.device_id is null, costs.lost_kwh, 0)', 4) }} as energy_lost_kwh,
    {{ tidy('if(moved.device_id is null, costs.revenue, 0)', 4) }} as revenue_lost,
    coalesce(
        ordered.revenue_lost_per_day,
        {{ tidy('if(moved.device_id is null, costs.revenue / costs.day_count, 0)', 4) }}
    ) as revenue_lost_per_day,
    plants.currency
from {{ ref('int_string_spells') }} as spells
left join costs using (plant_id, device_id, first_day)
left join {{ ref('int_moved_strings') }} as moved using (plant_id, device_id, first_day)
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join {{ ref('int_orders') }} as orders
    on
        spells.plant_id = orders.plant_id
        and spells.device_id = orders.device_id
        and spells.first_day = orders.opened_on
        and orders.cause = 'dead_strings'
left join {{ ref('int_order_costs') }} as ordered on orders.order_id = ordered.order_id
