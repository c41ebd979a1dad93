{{ config(materialized='view') }}

select
    days.plant_id,
    sensors.device_id,
    {{ local_date('days.day_id') }} as local_date,
    sensors.half_day,
    sensors.status,
    sensors.reason,
    {{ tidy('sensors.poa_kwh_m2') }} as poa_kwh_m2
from {{ source('plane_conditions', 'pyranometer_status') }} as sensors
inner join {{ ref('int_plant_days') }} as days using (day_id)
