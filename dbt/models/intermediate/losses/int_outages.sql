{{ config(materialized='view') }}

{# With this many stops, a fault stays open for a while after the last. #}
{% set min_recurring_stops = 3 %}

with days as (
    select
        *,
        min(if(has_run and hours is null, local_date, null)) over (
            by_day rows between 1 following and unbounded following
        ) as next_run_on,
        max(if(has_run, local_date, null)) over (
            by_day rows unbounded preceding exclude current row
        ) as last_run_on
    from {{ ref('int_outage_days') }}
    window by_day as (partition by plant_id, device_id order by local_date)
    qualify hours is not null
),

stops as (
    select
        *,
        lag(local_date) over by_day as last_stop_on,
        -- A device that has not been seen to run since its last stop is still in that stop.
        last_stop_on is null or coalesce(
            last_run_on > last_stop_on or lag(has_recovered) over by_day, false
        ) as is_new_stop,
        is_new_stop
        and coalesce(local_date - last_stop_on > {{ max_days_between_trips() }}, true) as is_first
    from days
    window by_day as (partition by plant_id, device_id order by local_date)
),

numbered as (
    select
        *,
        count_if(is_first) over (partition by plant_id, device_id order by local_date) as spell
    from stops
),

records as (
    select
        plant_id,
        {{ local_date('max(day_id)') }} as last_date
    from {{ ref('int_plant_days') }}
    where energy_kwh is not null
    group by plant_id
)

select
    numbered.plant_id,
    numbered.device_id,
    numbered.cause,
    min(numbered.local_date) as opened_on,
    max(numbered.local_date) as last_seen_on,
    count_if(numbered.is_new_stop) as stop_count,
    -- A device that keeps tripping is not mended by running again, but by staying up.
    if(
        stop_count >= {{ min_recurring_stops }}
        and max(records.last_date) - last_seen_on < {{ max_days_between_trips() }} / 2,
        null,
        last(
            if(numbered.has_recovered, numbered.local_date, numbered.next_run_on)
            order by numbered.local_date
        )
    ) as closed_on,
    opened_on as known_by,
    count(*) as day_count,
    sum(numbered.lost_kwh) as lost_kwh,
    list_avg(
        arg_max(
            numbered.lost_kwh,
            if(numbered.lost_kwh is null, null, numbered.local_date),
            {{ recent_days() }}
        )
    ) as daily_kwh,
    concat(
        if(stop_count > 1, format('It keeps stopping ({} times). ', stop_count), ''),
        format('No output for {:.1f} sunlit hours', arg_max(numbered.hours, numbered.local_date))
    ) as finding
from numbered
inner join records using (plant_id)
group by numbered.plant_id, numbered.device_id, numbered.cause, numbered.spell
having bool_or(numbered.is_long) or count(*) >= {{ min_brief_trip_days() }}
