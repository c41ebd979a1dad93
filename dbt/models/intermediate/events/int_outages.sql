{{ config(materialized='view') }}

{# With this many stops, a fault stays open for a while after the last. #}
{% set min_recurring_stops = 3 %}
{#
    Stops that recur are judged by all calendar days of the last month. A count that began with the
    first stop would run high, so it begins a week before.
#}
{% set rate_days = 30 %}
{% set lead_days = 7 %}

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
        ) as is_new_stop
    from days
    window by_day as (partition by plant_id, device_id order by local_date)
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
    runs.plant_id,
    runs.device_id,
    runs.cause,
    min(runs.local_date) as opened_on,
    max(runs.local_date) as last_seen_on,
    count_if(runs.is_new_stop) as stop_count,
    -- A device that keeps tripping is not mended by running again, but by staying up.
    if(
        stop_count >= {{ min_recurring_stops }}
        and max(records.last_date) - last_seen_on < {{ max_days_between_trips() }},
        null,
        last(
            if(runs.has_recovered, runs.local_date, runs.next_run_on)
            order by runs.local_date
        )
    ) as closed_on,
    opened_on as known_by,
    count(*) as day_count,
    arg_max(runs.code, runs.local_date) as code,
    closed_on is null and arg_max(
        not runs.has_recovered
        and runs.next_run_on is null
        and (runs.is_first or not runs.has_run),
        runs.local_date
    ) as is_down,
    if(closed_on is null and not is_down, max(records.last_date), last_seen_on) as recent_to,
    case
        when is_down then greatest(opened_on, last_seen_on - {{ recent_days() }} + 1)
        when stop_count = 1 then opened_on
        else greatest(opened_on - {{ lead_days }}, recent_to - {{ rate_days }}) + 1
    end as recent_from,
    -- A device that is still down will lose all of each day.
    if(is_down, list_avg(arg_max(runs.day_share, runs.local_date, {{ recent_days() }})), 1)
        as day_share,
    concat(
        if(stop_count > 1, format('It keeps stopping ({} times). ', stop_count), ''),
        format('No output for {:.1f} sunlit hours', arg_max(runs.hours, runs.local_date))
    ) as finding
from {{ numbered_runs(
    'stops', 'plant_id, device_id', 'local_date',
    'not is_new_stop or local_date - last_stop_on <= ' ~ max_days_between_trips()
) }}
inner join records using (plant_id)
group by runs.plant_id, runs.device_id, runs.cause, runs.run
having bool_or(runs.is_long) or count(*) >= {{ min_brief_trip_days() }}
