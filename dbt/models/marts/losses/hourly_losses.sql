-- depends_on: {{ ref('int_changed_days') }}

select
    plants.plant_id,
    {{ local_date('hours.day_id') }} as local_date,
    hours.device_id,
    make_timestamp(hours.hour_s * 1000000) as hour_utc,
    hours.cause,
    hours.order_id,
    hours.event_id,
    hours.limit_kind,
    hours.lost_kwh as energy_lost_kwh,
    hours.revenue_lost,
    hours.regainable_kwh,
    hours.regainable_revenue,
    plants.currency
from {{ source('hourly_ledger', 'hourly_losses') }} as hours
{{ join_plant_of('hours.day_id') }}
where {{ in_batch('hours.day_id') }}
