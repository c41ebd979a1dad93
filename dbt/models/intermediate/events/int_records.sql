select
    plant_id,
    {{ first_and_last_day('day_id') }},
    {{ local_date('min(day_id) filter (energy_kwh is not null)') }} as first_metered_day,
    {{ local_date('max(day_id) filter (energy_kwh is not null)') }} as last_metered_day
from {{ ref('int_plant_days') }}
group by plant_id
