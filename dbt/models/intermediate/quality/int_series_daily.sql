{{ config(materialized='stale_days') }}

{# With a higher sun, an inverter may be expected to run. #}
{% set awake_zenith_deg = 85 %}

select
    series_id,
    day_id,
    grid_id,
    count(*)::integer as reading_count,
    count(value_raw)::integer as logged_count,
    count(fill_method)::integer as filled_count,
    count_if(is_daylight)::integer as daylight_count,
    count_if(is_daylight and value is not null and fill_method is null)::integer
        as daylight_valid_count,
    {% for flag in ['conflict', 'out_of_range', 'frozen', 'false_zero', 'overflow'] %}
        coalesce(count_if(flag = '{{ flag }}'), 0)::integer as {{ flag }}_count,
    {% endfor %}
    count_if(zenith < {{ awake_zenith_deg }} and coalesce(value <= zero_band, true))::integer
        as idle_count,
    bool_or(is_night and value > 2 * zero_band) as is_live_at_night,
    sum(value) filter (is_night) as night_sum,
    sum(value) as value_sum,
    min(value) filter (value > 0) as least_positive,
    max(value) as peak
from {{ with_series_and_sun(ref('int_readings')) }}
group by all
