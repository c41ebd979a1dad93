{# Hours of a stop that send someone out: if it lasts to the evening, and if it ends by itself. #}
{% set min_lasting_hours = 1 %}
{% set min_passing_hours = 2 %}
{# The first hours give little, so a late start must also take this share of the day's energy. #}
{% set min_late_start_pct = 20 %}
{# Trips too brief to send anyone out do so once they have come on this many days. #}
{% set min_brief_trip_days = 5 %}
{# With this many stops, a fault stays open for a while after the last. #}
{% set min_recurring_stops = 3 %}
{#
    Stops that recur are judged by all calendar days of the last month. A count that began with the
    first stop would run high, so it begins a week before.
#}
{% set rate_days = 30 %}
{% set lead_days = 7 %}

with faults as (
    select
        parts.*,
        parts.is_late_start
        and 100 * days.down_weight < {{ min_late_start_pct }} * days.known_weight as is_slight,
        sum(parts.sunlit_hours) over (partition by day_id, device_id, parts.owner_id) as hours,
        sum(parts.sunlit_weight) over (partition by day_id, device_id) / days.weight as day_share
    from {{ ref('int_event_parts') }} as parts
    left join {{ ref('int_availability') }} as days using (day_id, device_id)
    where parts.is_stopped and parts.category = 'fault'
),

down_days as (
    select
        plant_id,
        day_id,
        owner_id as device_id,
        max(hours) as hours,
        bool_or(is_lasting and sunlit_hours > 0) is not true as has_recovered,
        -- A brief trip that cleared itself is booked as a loss, but by itself sends nobody out.
        bool_and(is_slight) filter (sunlit_hours > 0) is not true
        and max(hours) >= if(has_recovered, {{ min_passing_hours }}, {{ min_lasting_hours }})
            as is_long,
        max(day_share) as day_share,
        arg_max(code, (sunlit_hours, code)) as code
    from faults
    where hours > 0
    group by plant_id, day_id, owner_id
),

idle as (
    select
        day_id,
        device_id,
        sum(sunlit_hours) as idle_hours
    from {{ ref('int_event_runs') }}
    where state != 'limited'
    group by day_id, device_id
),

-- A unit, its parent and the plant can be the same device.
ran as (
    select
        units.day_id,
        unnest([units.device_id, units.parent_id, 'plant']) as device_id
    from {{ ref('int_unit_availability') }} as units
    semi join down_days on {{ plant_key('units.day_id') }} = {{ plant_key('down_days.day_id') }}
    left join idle using (day_id, device_id)
    where units.sunlit_hours - coalesce(idle.idle_hours, 0) >= 1
    union distinct
    -- An inverter is also mended by its successor.
    select
        day_id,
        device_id
    from {{ source('logger_corrections', 'off_duty_days') }}
    where is_replaced
),

up_days as (
    select ran.* from ran
    anti join down_days using (day_id, device_id)
),

-- Only these can be the first after a stop, and they are few to sort.
first_up_days as (
    select up_days.* from up_days
    anti join up_days as eves
        on up_days.device_id = eves.device_id and up_days.day_id = eves.day_id + 1
),

days as (
    select
        down_days.*,
        ran.day_id is not null as has_run,
        {{ local_date('down_days.day_id') }} as local_date,
        if(down_days.has_recovered, local_date, {{ local_date('up_days.day_id') }}) as up_on
    from down_days
    left join ran using (day_id, device_id)
    asof left join first_up_days as up_days
        on
            {{ plant_key('down_days.day_id') }} = {{ plant_key('up_days.day_id') }}
            and down_days.device_id = up_days.device_id
            and down_days.day_id < up_days.day_id
),

-- A device that has not been seen to run since its last stop is still in that stop.
stops as (
    select
        * exclude (is_first, run),
        is_first as is_new_stop,
        lead(is_first) over by_day
        and lead(local_date) over by_day - local_date <= {{ max_days_between_trips() }}
        and count(*) over (partition by plant_id, device_id, run) > {{ max_clearing_days() }}
            as ends_long_stop
    from {{ numbered_runs(
        'days', 'plant_id, device_id', 'day_id',
        "lag(coalesce(up_on, 'infinity')) over by_time > local_date"
    ) }}
    window by_day as (partition by plant_id, device_id order by day_id)
)

select
    runs.plant_id,
    runs.device_id,
    case
        when runs.device_id = 'plant' then 'plant_down'
        when max(devices.kind) = 'station' then 'station_down'
        else 'inverter_down'
    end as cause,
    min(runs.local_date) as opened_on,
    max(runs.local_date) as last_seen_on,
    count_if(runs.is_new_stop) as stop_count,
    -- A device that keeps tripping is not mended by running again, but by staying up.
    if(
        stop_count >= {{ min_recurring_stops }}
        and records.last_metered_day - last_seen_on < {{ max_days_between_trips() }},
        null,
        last(runs.up_on order by runs.local_date)
    ) as closed_on,
    list_sort(list(runs.up_on) filter (runs.ends_long_stop)) as long_stop_ends,
    opened_on as known_by,
    count(*) as day_count,
    arg_max(runs.code, runs.local_date) as code,
    closed_on is null and arg_max(
        runs.up_on is null and (runs.is_first or not runs.has_run), runs.local_date
    ) as is_down,
    if(closed_on is null and not is_down, records.last_metered_day, last_seen_on) as recent_to,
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
    'not is_new_stop or local_date - lag(local_date) over by_time <= ' ~ max_days_between_trips()
) }}
inner join {{ ref('int_records') }} as records using (plant_id)
left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
where records.last_metered_day is not null
group by runs.plant_id, runs.device_id, runs.run, records.last_metered_day
having bool_or(runs.is_long) or count(*) >= {{ min_brief_trip_days }}
