select
    readings.* exclude (day_id, start_s, jitter_s),  -- noqa: RF02
    readings.day_id + case
        when readings.start_s + shifts.shift_s < shifts.first_s then -1
        when readings.start_s + shifts.shift_s >= shifts.end_s then 1
        else 0
    end as day_id,
    readings.start_s + shifts.shift_s as start_s,
    -- Where a clock was set, two readings can share an interval without being in conflict.
    readings.jitter_s + shifts.shift_s / 1e6 as jitter_s
from {{ batch_of(source('raw', 'readings'), 2) }} as readings
inner join {{ ref('stg_shifts') }} as shifts using (load_id, series_id, day_id)
