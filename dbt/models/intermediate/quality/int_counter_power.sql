select
    days.series_id,
    days.day_id,
    sun.start_s,
    spans.energy_kwh * 3600 / series.interval_s as value
from {{ ref('int_series_days') }} as days
inner join {{ ref('stg_series') }} as series using (series_id)
inner join {{ ref('stg_sun') }} as sun
    on days.day_id = sun.day_id and days.grid_id = sun.grid_id
left join {{ ref('int_counter_spans') }} as spans
    on
        days.series_id = -spans.series_id
        and sun.start_s = spans.from_s
        and sun.start_s + series.interval_s = spans.to_s
        and not spans.is_stalled
        and {{ in_batch('spans.day_id') }}
where {{ in_batch('days.day_id') }} and days.series_id < 0
