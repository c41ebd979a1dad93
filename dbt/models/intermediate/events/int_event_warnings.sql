{# A day lacks prices if this share of its irradiation has none. #}
{% set max_missing_share = 0.01 %}

with devices as (
    select
        plant_id,
        device_id
    from {{ ref('int_device_days') }}
    union distinct
    select
        plant_id,
        device_id
    from {{ source('settings', 'ratings') }}
),

status as (
    select * from {{ ref('int_status_output') }}
    where hours > 0
)

select
    plant_id,
    'status' as kind,
    'status' as signal,
    {{ first_and_last_day('day_id') }},
    format(
        'Status codes without a category change nothing: "{}"{}. marts.status_codes shows what the '
        || 'devices made under each. Give each a category in status_codes.csv.',
        array_to_string(list_sort(list(distinct code))[:5], '", "'),
        if(count(distinct code) > 5, format(' and {} more', count(distinct code) - 5), '')
    ) as message
from status
where category is null
group by plant_id

union all by name

select
    plant_id,
    'status' as kind,
    'status' as signal,
    format(
        'The status of {} is not used, since no power is logged under that name. Name the device '
        || 'alike in both channels.',
        {{ some_devices('device_id') }}
    ) as message
from status
anti join devices using (plant_id, device_id)
group by plant_id

union all by name

select
    plant_id,
    'events' as kind,
    format(
        'events.csv, line {}: no device "{}" is known, so the line changes no figure. Correct its '
        || 'device_id.',
        min(log.line),
        device_id
    ) as message
from {{ source('settings', 'event_log') }} as log
anti join devices using (plant_id, device_id)
group by plant_id, device_id

union all by name

select
    plant_id,
    'price' as kind,
    'price' as signal,
    min(prices.local_date) as first_day,
    max(prices.local_date) as last_day,
    format(
        'The price is missing in daylight on {} days from {} to {}. Those hours take the tariff, '
        || 'or have no value without one. Load their prices.',
        count(*),
        first_day,
        last_day
    ) as message
from {{ ref('int_price_days') }} as prices
inner join {{ ref('int_plant_days') }} as days using (plant_id, day_id)
where prices.missing_share > {{ max_missing_share }} and days.energy_kwh > 0
group by plant_id
