{# A sensor that fails again within this many days was not mended. #}
{% set relapse_days = 31 %}

with snow as (
    select * from {{ ref('int_snow_days') }}
),

days as (
    select * from {{ ref('int_stuck_days') }}
    union all by name
    select * from {{ ref('int_sensor_days') }}
    union all by name
    select * from {{ ref('int_dirty_days') }}
    union all by name
    select * from {{ ref('int_battery_days') }}
),

suspects as (
    select * from days
    where is_faulty
),

-- Days that tell nothing have no row, and so neither close a fault nor add to it.
faulty as (
    select
        days.*,
        lag(days.is_faulty) over by_day as was_faulty,
        lead(local_date) over by_day as next_date
    from days
    semi join suspects using (plant_id, device_id, cause)
    anti join snow using (plant_id, local_date)
    window by_day as (partition by plant_id, device_id, cause, signal order by local_date)
    qualify days.is_faulty
),

confirmed as (
    select
        * exclude (is_first, run),
        not is_first as goes_on
    from {{ numbered_runs(
        'faulty', 'plant_id, device_id, cause, signal', 'local_date', 'was_faulty'
    ) }}
    window fault as (partition by plant_id, device_id, cause, signal, run)
    qualify count(*) over fault >= max(days_to_confirm) over fault
),

-- Strings that were dark only under snow are not dead.
string_spells as (
    select spells.* from {{ ref('int_string_spells') }} as spells
    anti join {{ ref('int_moved_strings') }} using (plant_id, device_id, first_day)
    where spells.cause = 'missing_strings' and spells.evaluated_days > 1 and (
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
    min(local_date) as opened_on,
    max(local_date) as last_seen_on,
    arg_max_null(next_date, local_date) as closed_on,
    arg_min(coalesce(known_by, local_date), local_date) as known_by,
    count(*) as day_count,
    avg(depth) as depth,
    arg_max(finding, local_date) as finding
from {{ numbered_runs(
    'confirmed', 'plant_id, device_id, cause, signal', 'local_date',
    "goes_on or cause = 'bad_sensor' and local_date - lag(local_date) over by_time <= "
    ~ relapse_days
) }}
group by plant_id, device_id, cause, signal, run

union all by name

select * exclude (is_down) from {{ ref('int_outages') }}

union all by name

select
    faults.*,
    faults.opened_on as known_by
from {{ source('device_shortfalls', 'lasting_faults') }} as faults
anti join {{ ref('int_withheld_ledgers') }} using (plant_id)

union all by name

select
    plant_id,
    device_id,
    'dead_strings' as cause,
    first_day as opened_on,
    last_day as last_seen_on,
    closed_on,
    first_day as known_by,
    evaluated_days as day_count,
    format('{} of {} strings carried no current', last_missing_strings, string_count) as finding
from string_spells
