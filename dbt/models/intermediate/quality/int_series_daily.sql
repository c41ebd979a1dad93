{# With a higher sun, an inverter may be expected to run. #}
{% set awake_zenith_deg = 85 %}

with sun as (
    select * from {{ ref('stg_sun') }}
    where {{ in_batch('day_id') }}
)

select
    readings.series_id,
    readings.day_id,
    series.grid_id,
    count(*)::integer as reading_count,
    count(readings.value_raw)::integer as logged_count,
    count(readings.fill_method)::integer as filled_count,
    count_if(sun.is_daylight)::integer as daylight_count,
    count_if(
        sun.is_daylight and readings.value is not null and readings.fill_method is null
    )::integer as daylight_valid_count,
    coalesce(count_if(readings.flag = 'conflict'), 0)::integer as conflict_count,
    coalesce(count_if(readings.flag = 'out_of_range'), 0)::integer as out_of_range_count,
    coalesce(count_if(readings.flag = 'frozen'), 0)::integer as frozen_count,
    coalesce(count_if(readings.flag = 'false_zero'), 0)::integer as false_zero_count,
    coalesce(count_if(readings.flag = 'overflow'), 0)::integer as overflow_count,
    count_if(
        sun.zenith < {{ awake_zenith_deg }} and coalesce(readings.value <= series.zero_band, true)
    )::integer
        as idle_count,
    bool_or(sun.is_night and readings.value > 2 * series.zero_band) as is_live_at_night,
    sum(readings.value) filter (sun.is_night) as night_sum,
    sum(readings.value) as value_sum,
    min(readings.value) filter (readings.value > 0) as least_positive,
    max(readings.value) as peak
from {{ ref('int_readings') }} as readings
inner join {{ ref('stg_series') }} as series using (series_id)
inner join sun using (day_id, grid_id, start_s)
group by readings.series_id, readings.day_id, series.grid_id
