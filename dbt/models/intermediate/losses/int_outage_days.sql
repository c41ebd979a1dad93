{{ config(materialized='view') }}

{# Hours of a stop that send someone out: if it lasts to the evening, and if it ends by itself. #}
{% set min_lasting_hours = 1 %}
{% set min_passing_hours = 2 %}
{# The first hours give little, so a late start must also take this share of the day's energy. #}
{% set min_late_start_pct = 20 %}

with stops as (
    select * from {{ ref('int_stops') }}
    where state = 'down'
),

-- An inverter's loss of the day, spread over the intervals in which it was down.
priced as (
    select
        stops.*,
        days.plant_id,
        days.local_date,
        stops.is_late_start and days.energy_availability_pct > 100 - {{ min_late_start_pct }}
            as is_slight,
        coalesce(stops.corrected_poa, 1) * stops.interval_s as weight,
        days.energy_lost_kwh * weight
        / sum(weight) over (partition by stops.day_id, stops.device_id) as lost_kwh,
        bool_or(stops.kind = 'inverter') over (partition by stops.day_id, stops.start_s)
            as has_inverter
    from stops
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('stops.day_id') }} = plants.plant_key
    inner join {{ ref('availability_daily') }} as days
        on
            plants.plant_id = days.plant_id
            and {{ local_date('stops.day_id') }} = days.local_date
            and if(stops.kind = 'inverter', stops.device_id, 'plant') = days.device_id
    -- Under snow, nothing is down.
    where days.down_hours > 0
),

-- A meter's stop is that of its inverters, where they are seen.
down_days as (
    select
        plant_id,
        day_id,
        origin_id as device_id,
        count(distinct start_s) * max(interval_s) / 3600 as hours,
        bool_or(is_lasting) as is_lasting,
        coalesce(bool_and(is_slight), false) as is_slight,
        sum(lost_kwh) as lost_kwh
    from priced
    where kind = 'inverter' or not has_inverter
    group by plant_id, day_id, origin_id
),

-- A unit, its parent and the plant can be the same device.
ran as (
    select distinct
        plants.plant_id,
        units.day_id,
        unnest([units.device_id, units.parent_id, 'plant']) as device_id
    from {{ ref('int_unit_availability') }} as units
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('units.day_id') }} = plants.plant_key
    where units.sunlit_hours - units.down_hours - units.silent_hours >= 1
    union distinct
    -- An inverter is also mended by its successor.
    select
        plant_id,
        day_id,
        device_id
    from {{ source('logger_corrections', 'off_duty_days') }}
    where is_replaced
),

-- Only the day of a stop and the first after it on which the device ran can close an order.
up_days as (
    select
        plant_id,
        day_id,
        device_id
    from ran
    full join down_days using (plant_id, day_id, device_id)
    window by_day as (partition by plant_id, device_id order by day_id)
    qualify
        ran.day_id is not null and coalesce(down_days.hours, lag(down_days.hours) over by_day) > 0
)

select
    plant_id,
    device_id,
    case
        when device_id = 'plant' then 'plant_down'
        when devices.kind = 'station' then 'station_down'
        else 'inverter_down'
    end as cause,
    {{ local_date('day_id') }} as local_date,
    down_days.hours,
    -- A brief trip that cleared itself is booked as a loss, but by itself sends nobody out.
    not down_days.is_slight and down_days.hours
    >= if(down_days.is_lasting, {{ min_lasting_hours }}, {{ min_passing_hours }}) as is_long,
    not down_days.is_lasting as has_recovered,
    up_days.day_id is not null as has_run,
    down_days.lost_kwh
from down_days
full join up_days using (plant_id, day_id, device_id)
left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
