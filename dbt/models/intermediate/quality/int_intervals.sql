{{ config(materialized='view') }}

with days as (
    select * from {{ ref('int_series_days') }}
    where {{ in_batch('day_id', 1) }} and series_id > 0
),

readings as not materialized (
    select * from {{ ref('stg_readings') }}
),

-- Most days have one row for each interval already, and skip the grouping below.
irregular_days as (
    select * from days
    where not is_regular
),

stamps as (
    select
        readings.series_id,
        readings.start_s,
        readings.jitter_s,
        min(readings.value) as value,
        min(readings.value) != max(readings.value) as is_conflict
    from readings
    inner join irregular_days using (series_id, day_id)
    group by all
),

merged as (
    select
        stamps.series_id,
        stamps.start_s,
        bool_or(stamps.is_conflict) as is_conflict,
        case
            when count(stamps.value) = 1 then min(stamps.value)
            when series.signal = 'rain' then round(sum(stamps.value), 10)
            when series.signal = 'energy_counter'
                then arg_min(stamps.value, abs(stamps.jitter_s + 0.25))
            else round(avg(stamps.value), 10)
        end as value
    from stamps
    inner join {{ ref('stg_series') }} as series using (series_id)
    group by stamps.series_id, stamps.start_s, series.signal
)

select
    readings.series_id,
    readings.day_id,
    readings.start_s,
    readings.value as value_raw,
    false as is_conflict
from readings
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
