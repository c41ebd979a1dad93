-- depends_on: {{ ref('int_changed_days') }}

select
    hours.* rename (lost_kwh as energy_lost_kwh),  -- noqa: RF02
    plants.plant_id,
    {{ local_date('hours.day_id') }} as local_date,
    make_timestamp(hours.hour_s * 1000000) as hour_utc,
    plants.currency
from {{ batch_of(source('hourly_ledger', 'hourly_losses')) }} as hours
{{ join_plant_of('hours.day_id') }}
