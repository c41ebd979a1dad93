with devices as (
    select * from {{ source('settings', 'devices') }}
),

faults as (
    select
        faults.*,
        devices.parent_id,
        parents.parent_id as grandparent_id,
        coalesce(devices.latitude, if(faults.device_id = 'plant', plants.latitude, null))
            as latitude,
        coalesce(devices.longitude, if(faults.device_id = 'plant', plants.longitude, null))
            as longitude,
        plants.tariff_per_kwh,
        plants.currency
    from {{ ref('int_faults') }} as faults
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join devices using (plant_id, device_id)
    left join devices as parents
        on devices.plant_id = parents.plant_id and devices.parent_id = parents.device_id
),

outages as (
    select * from faults
    where cause in ('inverter_down', 'station_down', 'plant_down')
),

-- What was seen only while something above it was down is that outage's doing. Among outages,
-- int_stops has already settled this interval by interval.
orders as (
    select faults.* from faults
    anti join outages
        on
            faults.plant_id = outages.plant_id
            and faults.cause in ('dead_strings', 'stuck_tracker')
            and outages.device_id in (
                faults.device_id, faults.parent_id, faults.grandparent_id, 'plant'
            )
            and faults.opened_on >= outages.opened_on
            and faults.last_seen_on <= outages.last_seen_on
)

select
    plant_id,
    opened_on,
    left(md5(to_json([
        plant_id,
        device_id,
        cause,
        signal,
        known_by::varchar,
        row_number() over (
            partition by plant_id, device_id, cause, signal, known_by order by opened_on
        )::varchar
    ])), 12) as order_id,
    device_id,
    cause,
    closed_on,
    closed_on is null as is_open,
    last_seen_on,
    {{ tidy('lost_kwh', 3) }} as energy_lost_kwh,
    {{ tidy('daily_kwh', 3) }} as energy_lost_kwh_per_day,
    {{ tidy('lost_kwh * tariff_per_kwh', 3) }} as revenue_lost,
    {{ tidy('daily_kwh * tariff_per_kwh', 3) }} as revenue_lost_per_day,
    currency,
    concat(
        finding,
        if(cause in ('derating', 'lost_capacity', 'shading'), ', last on ', ' on '),
        last_seen_on,
        if(day_count > 1 and cause != 'wash_due', format('; seen on {} days', day_count), ''),
        '.'
    ) as evidence,
    parent_id,
    latitude,
    longitude
from orders
