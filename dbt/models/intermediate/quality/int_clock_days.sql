{{ config(materialized='stale_days') }}

{# A clear day's curve travels twice its peak, and lasts nearly as long as the sun. #}
{% set max_travel = 2.3 %}
{% set min_lit_share = 0.9 %}
{# A shorter day has too flat a curve. #}
{% set min_daylight_share = 0.2 %}

with intervals as (
    select
        series_id,
        day_id,
        measured.is_daylight,
        if(measured.signal = 'ghi', measured.clear_ghi, measured.clear_poa) as clear,
        2 * pi() * (measured.start_s % 86400) / 86400 as hour_angle,
        -- Raw values, since the checks erase exactly the irradiance that a wrong clock misplaces.
        greatest(coalesce(measured.value_raw, measured.value, 0), 0) as value,
        greatest(lag(coalesce(measured.value_raw, measured.value)) over by_time, 0) as previous
    from {{ with_series_and_sun(ref('int_measured')) }} as measured
    inner join {{ ref('int_series_days') }} as days using (series_id, day_id)
    where days.is_lead and measured.signal in ('ghi', 'poa', 'ac_power')
    window by_time as (partition by series_id, day_id order by measured.start_s)
),

centred as (
    select
        series_id,
        day_id,
        sum(value) / sum(clear) as brightness,
        -- A mean on the circle, because a wrong zone can wrap the day around midnight.
        atan2(sum(value * sin(hour_angle)), sum(value * cos(hour_angle)))
        - atan2(sum(clear * sin(hour_angle)), sum(clear * cos(hour_angle))) as lag_angle
    from intervals
    group by series_id, day_id
    -- A clear day, whatever the clock says, rises once, falls once and lasts as long as the sun.
    having
        sum(abs(value - previous)) < {{ max_travel }} * max(value)
        and count_if(value > 0) >= {{ min_lit_share }} * count_if(is_daylight)
        and count_if(is_daylight) >= {{ min_daylight_share }} * count(*)
)

select
    series_id,
    day_id,
    brightness,
    atan2(sin(lag_angle), cos(lag_angle)) * 720 / pi() as offset_minutes
from centred
