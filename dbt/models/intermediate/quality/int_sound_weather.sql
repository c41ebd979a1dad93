with unused as (
    select distinct day_id from {{ source('sensor_check', 'unused_sensor_days') }}
    where signal = 'ghi'
)

select weather.* replace (if(unused.day_id is null, weather.ghi, null) as ghi)  -- noqa: RF02
from {{ ref('int_weather') }} as weather
left join unused using (day_id)
