with mended as (
    select * from {{ source('logger_corrections', 'mended_readings') }}
    union all
    select * from {{ source('logger_corrections', 'reversed_readings') }}
)

select
    mended.series_id,
    mended.start_s + coalesce(shifts.shift_s, 0) as start_s,
    avg(mended.logged) as logged,
    avg(mended.value) as value,
    min(mended.quality) as quality
from mended
inner join {{ source('raw', 'series') }} as series using (series_id)
left join {{ source('logger_corrections', 'stamp_shifts') }} as shifts
    on
        mended.day_id = shifts.day_id
        and mended.source_name = shifts.source_name
        and series.signal = shifts.signal
        and shifts.shift_s % series.interval_s = 0
where {{ in_batch('mended.day_id', 3) }}
group by all
