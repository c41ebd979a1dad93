select
    costs.* replace (coalesce(costs.policy, 'interval') as policy),  -- noqa: RF02
    {{ tidy('costs.wash_count', 3) }} as washes_per_year,
    {{ tidy('costs.energy_lost_kwh', 1) }} as energy_lost_kwh_per_year,
    {{ tidy('costs.total_cost', 2) }} as cost_per_year,
    plants.currency
from {{ source('soiling_fit', 'soiling_costs') }} as costs
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
