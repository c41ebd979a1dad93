{# Two exports of one signal stamp a reading this close, and agree within this share. #}
{% set max_apart_s = 60 %}
{% set max_difference = 0.02 %}

with days as (
    select * from {{ ref('int_series_days') }}
    where {{ in_batch('day_id', 1) }} and series_id > 0
),

-- Most days have one row for each interval already, and skip the grouping below.
irregular_days as (
    select * from days
    where not is_regular
),

irregular as materialized (
    select readings.* from {{ ref('stg_readings') }} as readings
    semi join irregular_days using (series_id, day_id)
    where readings.value is not null
),

stamps as (
    select
        series_id,
        start_s,
        jitter_s,
        min(value) as value,
        min(value) != max(value) as is_conflict
    from irregular
    group by all
),

shared_days as (
    select
        series_id,
        day_id
    from irregular
    group by all
    having min(load_id) != max(load_id)
),

-- What each file says of an interval, and from when to when it has the day.
files as (
    select
        series_id,
        shared.start_s,
        avg(shared.value) as mean,
        sum(shared.value) * count(distinct shared.jitter_s) / count(*) as total,
        min(shared.jitter_s) as jitter_s,
        count(distinct shared.jitter_s) as stamp_count,
        min(min(shared.start_s + shared.jitter_s)) over its_day as first_s,
        max(max(shared.start_s + shared.jitter_s)) over its_day as last_s
    from irregular as shared
    semi join shared_days using (series_id, day_id)
    group by series_id, day_id, shared.load_id, shared.start_s
    window its_day as (partition by series_id, day_id, shared.load_id)
),

-- Where one file ends and the next begins, they share an interval without repeating it.
repeated as (
    select
        series_id,
        start_s,
        max(stamp_count) as stamp_count,
        max(total) as total,
        max(mean) - min(mean) as difference,
        max(abs(mean)) as size
    from files
    group by series_id, start_s
    having count(*) > 1 and (
        max(first_s) <= min(last_s)
        or max(stamp_count) = 1 and max(jitter_s) - min(jitter_s) < {{ max_apart_s }}
    )
),

merged as (
    select
        series_id,
        start_s,
        -- A file that has all the stamps was compared stamp by stamp.
        bool_or(stamps.is_conflict) or coalesce(
            count(*) > max(repeated.stamp_count) and max(repeated.difference) > if(
                series.signal = 'energy_counter',
                coalesce(
                    max(series.limit_kw * series.interval_s) / 3600,
                    max({{ max_difference }} * repeated.size)
                ),
                max({{ max_difference }} * repeated.size + coalesce(series.zero_band, 0))
            ),
            false
        ) as is_conflict,
        case
            when count(*) = 1 then min(stamps.value)
            when series.signal = 'rain'
                then round(coalesce(max(repeated.total), sum(stamps.value)), 10)
            when series.signal = 'energy_counter'
                then arg_min(stamps.value, abs(stamps.jitter_s + 0.25))
            else round(avg(stamps.value), 10)
        end as value
    from stamps
    inner join {{ ref('stg_series') }} as series using (series_id)
    left join repeated using (series_id, start_s)
    group by series_id, start_s, series.signal
)

select
    readings.series_id,
    readings.day_id,
    readings.start_s,
    readings.value as value_raw,
    false as is_conflict
from {{ ref('stg_readings') }} as readings
inner join days using (series_id, day_id)
where days.is_regular

union all

select
    irregular_days.series_id,
    irregular_days.day_id,
    sun.start_s,
    if(merged.is_conflict, null, merged.value) as value_raw,
    coalesce(merged.is_conflict, false) as is_conflict
from irregular_days
inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id)
left join merged using (series_id, start_s)
