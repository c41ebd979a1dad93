select
    -- Adding zero turns a negative zero into a plain one.
    * replace (
        shift_minutes + 0 as shift_minutes, weather_shift_minutes + 0 as weather_shift_minutes
    ),
    source_name as source,
    shift_s != 0 as is_applied,
    shift_s / 60 as applied_minutes,
    weather_shift_s / 60 as weather_applied_minutes
from {{ with_date(source('logger_corrections', 'source_clocks')) }}
