select
    plant_id,
    days.local_date,
    plants.peer_group,
    {{ tidy('sum(days.actual_kwh)', 3) }} as energy_kwh,
    {{ tidy('sum(days.neighbour_kwh)', 3) }} as neighbour_kwh,
    {{ tidy('100 * sum(days.actual_kwh) / nullif(sum(days.neighbour_kwh), 0)', 2) }}
        as neighbour_ratio_pct
from {{ ref('int_device_balance') }} as days
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
where days.neighbour_kwh is not null
group by all
