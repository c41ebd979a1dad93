select
    days.load_id,
    days.series_id,
    days.day_id,
    shifts.shift_s,
    -- An interval belongs to the day that holds its middle.
    shifts.day_start_s - series.interval_s // 2 as first_s,
    shifts.day_end_s - series.interval_s // 2 as end_s
from {{ source('raw', 'series_days') }} as days
inner join {{ source('raw', 'loads') }} using (load_id)
inner join {{ source('raw', 'series') }} as series using (series_id)
inner join {{ source('logger_corrections', 'stamp_shifts') }} as shifts
    using (day_id, source_name, signal)
where {{ in_batch('days.day_id', 2) }} and shifts.shift_s % series.interval_s = 0
