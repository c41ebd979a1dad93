select
    readings.series_id,
    readings.day_id,
    readings.start_s,
    readings.jitter_s,
    readings.value,
    readings.load_id
from {{ source('raw', 'readings') }} as readings
anti join {{ ref('stg_shifts') }} using (load_id, series_id, day_id)
where {{ in_batch('readings.day_id', 1) }}

union all

select * from {{ ref('stg_shifted_readings') }}
where {{ in_batch('day_id', 1) }}
