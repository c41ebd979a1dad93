with earnings as (
    select
        order_id,
        repaired_on,
        sum(regained_kwh) as regained_kwh,
        sum(regained_revenue) as regained_revenue,
        sum(unpriced_kwh) as unpriced_kwh
    from {{ ref('int_repair_earnings') }}
    group by all
)

select
    repairs.plant_id,
    order_id,
    repairs.device_id,
    repairs.cause,
    repaired_on,
    repairs.before_pct,
    repairs.after_pct,
    repairs.is_whole,
    {{ tidy('earnings.regained_kwh', 3) }} as regained_kwh,
    {{ tidy('earnings.regained_revenue', 3) }} as regained_revenue,
    {{ tidy('earnings.unpriced_kwh', 3) }} as unpriced_kwh,
    plants.currency
from {{ ref('int_recoveries') }} as repairs
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join earnings using (order_id, repaired_on)
