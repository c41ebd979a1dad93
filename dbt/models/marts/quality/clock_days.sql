{{ config(materialized='view') }}

select
    plants.plant_id,
    clocks.source_name as source,  -- noqa: RF04
    {{ local_date('clocks.day_id') }} as local_date,
    -- Adding zero turns a negative zero into a plain one.
    clocks.shift_minutes + 0 as shift_minutes,
    clocks.shift_s != 0 as is_applied,
    clocks.shift_s / 60 as applied_minutes,
    clocks.weather_shift_minutes + 0 as weather_shift_minutes,
    clocks.weather_shift_s / 60 as weather_applied_minutes
from {{ source('logger_corrections', 'source_clocks') }} as clocks
inner join {{ source('settings', 'plants') }} as plants
    on {{ plant_key('clocks.day_id') }} = plants.plant_key
