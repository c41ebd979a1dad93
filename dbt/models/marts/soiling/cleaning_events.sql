select
    events.* replace (  -- noqa: RF02
        {{ tidy_each(['events.rain_mm', 'events.recovered_pct'], 2) }},
        if(events.source = 'log', coalesce(events.cost, plants.cleaning_cost), null) as cost
    ),
    plants.currency
from {{ source('soiling_fit', 'cleaning_events') }} as events
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
