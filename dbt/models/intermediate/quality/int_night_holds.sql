{# One value for this long in the dark is no measurement. #}
{% set min_night_s = 7200 %}

with power as not materialized (
    select * from {{ with_series_and_sun(ref('int_checked'), 1) }}
    where signal in ('ac_power', 'dc_power') and value_raw > 0 and coalesce(flag = 'frozen', true)
),

night_values as (
    select
        series_id,
        value_raw
    from power
    where is_night
    group by series_id, value_raw
    having sum(interval_s) >= {{ min_night_s }}
),

held as (
    select power.* from power
    semi join night_values using (series_id, value_raw)
)

select
    series_id,
    day_id,
    start_s,
    if(is_daylight, 'frozen', 'night') as flag,
    if(is_daylight, null, 0) as value
from {{ numbered_runs(
    'held', 'series_id, value_raw', 'start_s', 'start_s - lag(start_s) over by_time = interval_s'
) }}
window its_run as (partition by series_id, value_raw, run)
qualify
    {{ in_batch('day_id') }}
    and sum(if(is_night, interval_s, 0)) over its_run >= {{ min_night_s }}
    and (is_night or not is_first)
    -- By day, a meter's zero shows a real outage.
    and not (is_daylight and value_raw <= zero_band)
