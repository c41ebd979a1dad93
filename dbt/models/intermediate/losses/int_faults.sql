{{ config(materialized='table') }}

{# A sensor that fails again within this many days was not mended. #}
{% set relapse_days = 31 %}

with snow as (
    select * from {{ ref('int_snow_days') }}
    where device_id = 'plant'
),

days as (
    select * from {{ ref('int_stuck_days') }}
    union all by name
    select * from {{ ref('int_sensor_days') }}
    union all by name
    select * from {{ ref('int_dirty_days') }}
),

-- A fault is seen on the brighter days. A day's loss is brought to the usual one of its fortnight.
brightness as (
    select
        plant_id,
        local_date,
        avg(expected_kwh) over (
            partition by plant_id order by local_date
            rows {{ 2 * (recent_days() | int) - 1 }} preceding
        ) / nullif(expected_kwh, 0) as to_usual
    from {{ ref('energy_balance') }}
),

-- Days that tell nothing have no row, and so neither close a fault nor add to it.
faulty as (
    select
        days.*,
        days.lost_kwh * coalesce(brightness.to_usual, 1) as usual_kwh,
        count_if(not days.is_faulty) over by_day as spell,
        lead(local_date) over by_day as next_date
    from days
    anti join snow using (plant_id, local_date)
    left join brightness using (plant_id, local_date)
    window by_day as (partition by plant_id, device_id, cause, signal order by local_date)
    qualify days.is_faulty
),

spells as (
    select
        plant_id,
        device_id,
        cause,
        signal,
        min(local_date) as opened_on,
        max(local_date) as last_seen_on,
        last(next_date order by local_date) as closed_on,
        first(coalesce(known_by, local_date) order by local_date) as known_by,
        count(*) as day_count,
        sum(lost_kwh) as lost_kwh,
        list_avg(arg_max(usual_kwh, if(lost_kwh is null, null, local_date), {{ recent_days() }}))
            as daily_kwh,
        arg_max(finding, local_date) as finding
    from faulty
    group by plant_id, device_id, cause, signal, spell
    having count(*) >= max(days_to_confirm)
),

relapses as (
    select
        *,
        count_if(is_first) over (
            partition by plant_id, device_id, cause, signal order by opened_on
        ) as fault
    from (
        select
            *,
            cause != 'bad_sensor' or coalesce(
                opened_on - lag(last_seen_on) over (
                    partition by plant_id, device_id, cause, signal order by opened_on
                ) > {{ relapse_days }},
                true
            ) as is_first
        from spells
    ) as marked
),

-- Strings that were dark only under snow are not dead.
string_spells as (
    select spells.* from {{ ref('string_spells') }} as spells
    where spells.cause = 'missing_strings' and spells.is_confirmed and (
        select count(*) from snow
        where
            snow.plant_id = spells.plant_id
            and snow.local_date in (spells.first_day, spells.last_day)
    ) < 2
)

select
    plant_id,
    device_id,
    cause,
    signal,
    min(opened_on) as opened_on,
    max(last_seen_on) as last_seen_on,
    last(closed_on order by opened_on) as closed_on,
    min(known_by) as known_by,
    sum(day_count) as day_count,
    sum(lost_kwh) as lost_kwh,
    last(daily_kwh order by opened_on) as daily_kwh,
    last(finding order by opened_on) as finding
from relapses
group by plant_id, device_id, cause, signal, fault

union all by name

select * exclude (stop_count) from {{ ref('int_outages') }}

union all by name

select * from {{ ref('int_lasting_faults') }}

union all by name

select
    spells.plant_id,
    spells.device_id,
    'dead_strings' as cause,
    spells.first_day as opened_on,
    spells.last_day as last_seen_on,
    spells.closed_on,
    spells.first_day as known_by,
    spells.evaluated_days as day_count,
    spells.energy_lost_kwh as lost_kwh,
    list_avg(
        arg_max(
            days.energy_lost_kwh * coalesce(brightness.to_usual, 1),
            if(days.energy_lost_kwh is null, null, days.local_date),
            {{ recent_days() }}
        )
    ) as daily_kwh,
    format(
        '{} of {} strings carried no current', spells.last_missing_strings, max(days.string_count)
    ) as finding
from string_spells as spells
inner join {{ ref('string_box_days') }} as days
    on
        spells.plant_id = days.plant_id
        and spells.device_id = days.device_id
        and days.local_date between spells.first_day and spells.last_day
left join brightness
    on days.plant_id = brightness.plant_id and days.local_date = brightness.local_date
where days.missing_strings > 0
group by
    spells.plant_id, spells.device_id, spells.first_day, spells.last_day, spells.closed_on,
    spells.evaluated_days, spells.energy_lost_kwh, spells.last_missing_strings
