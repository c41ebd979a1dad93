select
    events.plant_id,
    events.first_day,
    events.last_day,
    events.source,
    {{ tidy('events.rain_mm', 2) }} as rain_mm,
    {{ tidy('events.recovered_pct', 2) }} as recovered_pct,
    if(events.source = 'log', coalesce(events.cost, plants.cleaning_cost), null) as cost,
    plants.currency
from {{ source('soiling_fit', 'cleaning_events') }} as events
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
