select
    repairs.* exclude (meter_ids, unrepaired_share, relapsed_on),  -- noqa: RF02
    {{ tidy('sum(months.regained_kwh)', 3) }} as regained_kwh,
    {{ tidy('sum(months.regained_revenue)', 3) }} as regained_revenue,
    {{ tidy('sum(months.unpriced_kwh)', 3) }} as unpriced_kwh,
    plants.currency
from {{ ref('int_recoveries') }} as repairs
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join {{ ref('repair_months') }} as months using (order_id, repaired_on)
group by all
