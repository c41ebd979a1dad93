select
    plants.plant_id,
    {{ local_date('days.day_id') }} as local_date,
    plants.peer_group,
    {{ tidy('sum(days.actual_kwh)', 3) }} as energy_kwh,
    {{ tidy('sum(days.neighbour_kwh)', 3) }} as neighbour_kwh,
    {{ tidy('100 * sum(days.actual_kwh) / nullif(sum(days.neighbour_kwh), 0)', 2) }}
        as neighbour_ratio_pct
from {{ source('device_shortfalls', 'device_shortfalls') }} as days
inner join {{ source('settings', 'plants') }} as plants
    on {{ plant_key('days.day_id') }} = plants.plant_key
where days.neighbour_kwh is not null
group by all
