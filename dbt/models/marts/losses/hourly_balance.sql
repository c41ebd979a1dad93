-- depends_on: {{ ref('int_changed_days') }}

with hours as (
    select * from {{ source('hourly_ledger', 'hourly_balance') }}
    union all by name
    -- What the plant's meter saw beyond its devices' daylight is taken as it is.
    select
        day_id,
        'plant' as device_id,
        rest_kwh as expected_kwh,
        rest_kwh as actual_kwh
    from {{ ref('int_plant_balance') }}
    where abs(rest_kwh) >= 0.001
)

select
    plants.plant_id,
    {{ local_date('hours.day_id') }} as local_date,
    hours.device_id,
    make_timestamp(hours.hour_s * 1000000) as hour_utc,
    hours.expected_kwh,
    hours.actual_kwh,
    hours.poa_w_m2,
    hours.limit_kw,
    hours.price_per_kwh,
    hours.neighbour_kwh
from hours
{{ join_plant_of('hours.day_id') }}
where {{ in_batch('hours.day_id') }}
