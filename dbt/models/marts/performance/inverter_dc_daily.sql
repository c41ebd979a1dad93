select
    plants.plant_id,
    days.device_id,
    {{ local_date('days.day_id') }} as local_date,
    days.* exclude (day_id, device_id)  -- noqa: RF02
from {{ ref('int_dc_days') }} as days
inner join {{ source('settings', 'plants') }} as plants
    on {{ plant_key('days.day_id') }} = plants.plant_key
