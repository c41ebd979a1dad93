{{ config(materialized='view') }}

{# A counter that stands at this many times a day's gain is not reset each night. #}
{% set min_lifetime_days = 5 %}
{# No device makes more in a day than this many hours at its rating. #}
{% set max_full_hours = 14 %}

with counters as (
    select
        series.plant_id,
        series.device_id,
        series.kind,
        series.limit_kw,
        lag(days.day_id) over by_day as before_day,
        days.day_id as after_day,
        days.least_positive - lag(days.peak) over by_day as counted_kwh,
        lag(days.least_positive) over by_day > {{ min_lifetime_days }} * greatest(
            days.peak - days.least_positive, lag(days.peak - days.least_positive) over by_day
        ) as is_lifetime
    from {{ ref('int_series_daily') }} as days
    inner join {{ ref('stg_series') }} as series using (series_id)
    where series.signal = 'energy_counter' and days.peak > 0
    window by_day as (partition by series.plant_id, series.device_id order by days.day_id)
    qualify after_day - before_day > 1 and is_lifetime
),

calendar as (
    select
        *,
        unnest(range(before_day, after_day + 1))::integer as day_id
    from counters
),

-- What the counter gained while it was away, less what is known or filled of that time.
shared as (
    select
        calendar.*,
        day_id in (calendar.before_day, calendar.after_day) as is_edge,
        known.energy_kwh is null and not is_edge as is_missing,
        calendar.counted_kwh
        - coalesce(sum(if(is_edge, known.filled_kwh, known.energy_kwh)) over gap, 0) as rest_kwh,
        coalesce(nullif(weather.poa_kwh_m2, 0), nullif(avg(weather.poa_kwh_m2) over gap, 0), 1)
            as weight
    from calendar
    left join {{ ref('int_device_days') }} as known using (device_id, day_id)
    left join {{ ref('int_weather_days') }} as weather using (day_id)
    window gap as (partition by device_id, calendar.after_day)
)

select
    plant_id,
    device_id,
    kind,
    day_id,
    {{ tidy('rest_kwh * weight / sum(weight) over gap') }} as energy_kwh,
    energy_kwh as filled_kwh,
    0 as coverage
from shared
where is_missing
window gap as (partition by device_id, after_day)
qualify
    rest_kwh > 0
    and rest_kwh / count(*) over gap <= {{ max_full_hours }} * coalesce(limit_kw, {{ max_kw() }})
