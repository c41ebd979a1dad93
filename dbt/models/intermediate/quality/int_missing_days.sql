{{ config(materialized='table') }}

with logged as (
    select * from {{ with_series(ref('int_series_months')) }}
    union all by name
    select
        * rename (quantity as signal),
        [day_id] as day_ids
    from {{ ref('int_daily_totals') }}
),

months as (
    select
        plant_id,
        device_id,
        signal,
        {{ local_month('day_id') }} as local_month,
        max(len(day_ids)) = day(last_day(local_month)) as is_whole,
        flatten(list(day_ids)) as day_ids
    from logged
    group by plant_id, device_id, signal, local_month
),

calendar as (
    select
        *,
        unnest(generate_series(
            {{ local_month('first_day') }}, {{ local_date('last_day') }}, interval 1 month
        ))::date as local_month
    from {{ ref('int_service_spans') }}
),

-- Most months miss no day, and need not be looked through.
broken as (
    select
        calendar.*,
        months.day_ids,
        calendar.first_day + (local_month - {{ local_date('calendar.first_day') }})::integer
        + unnest(range(day(last_day(local_month))))::integer as day_id
    from calendar
    left join months using (plant_id, device_id, signal, local_month)
    where months.is_whole is not true
)

select * exclude (first_day, last_day, local_month, day_ids) from broken
where day_id between first_day and last_day and list_contains(day_ids, day_id) is not true
