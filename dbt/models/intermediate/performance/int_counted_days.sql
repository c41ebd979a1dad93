{# A counter that stands at this many times a day's gain is not reset each night. #}
{% set min_lifetime_days = 5 %}
{# No device makes more in a day than this many hours at its rating. #}
{% set max_full_hours = 14 %}

with counters as (
    select
        plant_id,
        device_id,
        kind,
        limit_kw,
        lag(day_id) over by_day as before_day,
        day_id as after_day,
        least_positive - lag(peak) over by_day as counted_kwh,
        lag(least_positive) over by_day > {{ min_lifetime_days }}
        * greatest(peak - least_positive, lag(peak - least_positive) over by_day) as is_lifetime
    from {{ with_series(ref('int_series_daily')) }}
    where signal = 'energy_counter' and peak > 0
    window by_day as (partition by plant_id, device_id order by day_id)
    qualify after_day - before_day > 1 and is_lifetime
),

-- What the counter gained while it was away, less what is known or filled of that time.
shared as (
    select
        counters.*,
        day_id::integer as day_id,
        day_id in (counters.before_day, counters.after_day) as is_edge,
        known.energy_kwh is null and not is_edge as is_missing,
        counters.counted_kwh
        - coalesce(sum(if(is_edge, known.filled_kwh, known.energy_kwh)) over gap, 0) as rest_kwh,
        coalesce(nullif(weather.poa_kwh_m2, 0), nullif(avg(weather.poa_kwh_m2) over gap, 0), 1)
            as weight
    from counters
    cross join unnest(range(counters.before_day, counters.after_day + 1)) as calendar (day_id)
    left join {{ ref('int_device_days') }} as known using (device_id, day_id)
    left join {{ ref('int_weather_days') }} as weather using (day_id)
    window gap as (partition by device_id, counters.after_day)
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
