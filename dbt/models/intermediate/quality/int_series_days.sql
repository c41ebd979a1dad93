{{ config(materialized='stale_days') }}

with parts as (
    select days.* exclude (load_id)  -- noqa: RF02
    from {{ source('raw', 'series_days') }} as days
    anti join {{ ref('stg_shifts') }} using (load_id, series_id, day_id)
    union all
    select
        series_id,
        day_id,
        count(*) as row_count,
        0 as slot_count,
        count(value) as value_count
    from {{ ref('stg_shifted_readings') }}
    group by series_id, day_id
),

counted as (
    select
        series_id,
        day_id,
        count(*) as part_count,
        {{ sum_each(['row_count', 'value_count']) }},
        max(slot_count) as slot_count
    from parts
    where {{ in_batch('day_id') }}
    group by all
),

grids as (
    select
        day_id,
        grid_id,
        count(*) as interval_count
    from {{ intervals_of(ref('stg_sun')) }}
    group by all
),

chosen as (
    select
        days.* replace (series.series_id as series_id),  -- noqa: RF02
        series.grid_id,
        series.signal,
        series.device_id,
        grids.interval_count
    from counted as days
    -- A counter's twin has its days.
    inner join {{ ref('stg_series') }} as series on days.series_id = abs(series.series_id)
    inner join grids using (day_id, grid_id)
    -- When two grids carry one signal of one device, the day goes to the one that covers more.
    qualify row_number() over (
        partition by days.day_id, series.device_id, series.signal
        order by
            series.series_id > 0 and days.value_count > 0 desc,
            round(least(days.value_count / grids.interval_count, 1), 1) desc,
            series.grid_id asc,
            series.series_id desc
    ) = 1
)

select
    series_id,
    day_id,
    grid_id,
    least(row_count / interval_count, 1) as logged_share,
    part_count = 1 and row_count = slot_count and slot_count = interval_count as is_regular,
    row_number() over (
        partition by day_id, signal order by value_count = 0, device_id != 'plant', device_id
    ) = 1 as is_lead
from chosen
