{{ config(materialized='table') }}

with logged as not materialized (
    select * from {{ ref('int_logged_days') }}
),

-- Most spans lack no day, and are spared a calendar.
broken as (
    select spans.*
    from {{ ref('int_service_spans') }} as spans
    left join logged
        on
            spans.plant_id = logged.plant_id
            and spans.device_id = logged.device_id
            and spans.signal = logged.signal
            and logged.day_id between spans.first_day and spans.last_day
    group by all
    having count(distinct logged.day_id) <= spans.last_day - spans.first_day
),

calendar as (
    select
        plant_id,
        device_id,
        signal,
        interval_s,
        unnest(range(first_day, last_day + 1))::integer as day_id
    from broken
)

select calendar.* from calendar
anti join logged using (device_id, signal, day_id)
