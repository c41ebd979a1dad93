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
    *,
    make_timestamp(hour_s * 1000000) as hour_utc
from {{ with_date(batch_of('hours')) }}
