{{ config(materialized='table') }}

with logged as (
    select days.* from {{ ref('int_logged_days') }} as days
    semi join {{ ref('int_plant_days') }} using (day_id)
    where days.has_value
),

signals as (
    select
        plant_id,
        device_id,
        signal,
        min(day_id) as first_day,
        max(day_id) as last_day,
        arg_max(interval_s, (interval_s < 86400, day_id)) as interval_s
    from logged
    group by all
),

records as (
    select
        *,
        min(first_day) over (partition by plant_id) as plant_first_day,
        max(last_day) over (partition by plant_id) as plant_last_day
    from signals
)

select
    records.plant_id,
    records.device_id,
    records.signal,
    records.interval_s,
    -- A device owes its power from the day that devices.csv gives, but any other signal may have
    -- been added later.
    if(
        records.signal = 'ac_power' and {{ day_number('periods.first_day') }} > 0,
        greatest(periods.first_day, records.plant_first_day),
        greatest(periods.first_day, records.first_day)
    ) as first_day,
    least(periods.last_day, records.plant_last_day) as last_day
from records
left join {{ source('settings', 'ratings') }} as periods
    on
        records.plant_id = periods.plant_id
        and records.device_id = periods.device_id
        and periods.device_id != 'plant'
