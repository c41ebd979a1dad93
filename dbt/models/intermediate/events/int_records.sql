{{ config(materialized='view') }}

select
    plant_id,
    {{ local_date('min(day_id)') }} as first_day,
    {{ local_date('max(day_id)') }} as last_day,
    {{ local_date('max(day_id) filter (energy_kwh is not null)') }} as last_metered_day
from {{ ref('int_plant_days') }}
group by plant_id
