select
    repairs.* exclude (meter_ids, unrepaired_share, relapsed_on),  -- noqa: RF02
    {{ sum_each(['months.regained_kwh', 'months.regained_revenue', 'months.unpriced_kwh'], 3) }},
    plants.currency
from {{ ref('int_recoveries') }} as repairs
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join {{ ref('repair_months') }} as months using (order_id, repaired_on)
group by all
