{{ config(materialized='view') }}

{# Hours of a stop that send someone out: if it lasts to the evening, and if it ends by itself. #}
{% set min_lasting_hours = 1 %}
{% set min_passing_hours = 2 %}
{# The first hours give little, so a late start must also take this share of the day's energy. #}
{% set min_late_start_pct = 20 %}

with faults as (
    select
        parts.*,
        parts.is_late_start
        and 100 * days.down_weight < {{ min_late_start_pct }} * days.known_weight as is_slight,
        sum(parts.sunlit_hours) over (partition by day_id, device_id, parts.owner_id) as hours,
        sum(parts.sunlit_weight) over (partition by day_id, device_id) / days.weight as day_share
    from {{ ref('int_event_parts') }} as parts
    left join {{ ref('int_availability') }} as days using (day_id, device_id)
    where parts.is_stopped and parts.category = 'fault'
),

down_days as (
    select
        plant_id,
        day_id,
        owner_id as device_id,
        max(hours) as hours,
        coalesce(bool_or(is_lasting) filter (sunlit_hours > 0), false) as is_lasting,
        coalesce(bool_and(is_slight) filter (sunlit_hours > 0), false) as is_slight,
        max(day_share) as day_share,
        arg_max(code, (sunlit_hours, code)) as code
    from faults
    where hours > 0
    group by plant_id, day_id, owner_id
),

idle as (
    select
        day_id,
        device_id,
        sum(sunlit_hours) as idle_hours
    from {{ ref('int_event_runs') }}
    where state != 'limited'
    group by day_id, device_id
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
    left join idle using (day_id, device_id)
    where units.sunlit_hours - coalesce(idle.idle_hours, 0) >= 1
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
    down_days.day_share,
    down_days.code
from down_days
full join up_days using (plant_id, day_id, device_id)
left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
