{{ config(materialized='table') }}

{# Strings stay dead through this many days on which they cannot be counted. #}
{% set max_uncounted_days = 7 %}

with counted_days as (
    select distinct day_id from {{ source('missing_strings', 'inverter_strings') }}
),

days as (
    select
        days.plant_id,
        days.day_id,
        {{ local_date('days.day_id') }} as local_date,
        count(counted_days.day_id) over (
            partition by days.plant_id order by days.day_id range {{ max_uncounted_days }} preceding
        ) > 0 as has_strings,
        plants.mount_type = 'fixed' or trackers.loss_pct is not null as has_trackers,
        plants.mount_type = 'fixed' or angles.day_id is not null as has_stow
    from {{ ref('int_plant_days') }} as days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join counted_days using (day_id)
    left join {{ source('tracker_stow', 'stow_days') }} as angles using (day_id)
    left join {{ source('tracker_loss', 'tracker_loss_daily') }} as trackers
        on
            days.plant_id = trackers.plant_id
            and {{ local_date('days.day_id') }} = trackers.local_date
    where days.energy_kwh is not null
),

devices as (
    select
        booked.* replace (  -- noqa: RF02
            if(days.has_strings or booked.strings > 0, booked.strings, null) as strings,
            if(days.has_trackers or booked.trackers > 0, booked.trackers, null) as trackers,
            if(days.has_stow, coalesce(booked.stow, 0), null) as stow,
            if(shortfalls.reference = 'envelope', null, booked.shading) as shading
        ),
        shortfalls.is_snow,
        shortfalls.peer_ratio,
        shortfalls.actual_kwh,
        shortfalls.ceiling_kwh,
        withheld.plant_id is not null as is_withheld,
        days.plant_id,
        days.local_date,
        coalesce(units.kind, metered.kind) as kind
    from {{ source('device_shortfalls', 'device_shortfalls') }} as shortfalls
    inner join {{ source('expected_energy', 'device_expectations') }} as booked
        using (day_id, device_id)
    left join {{ ref('int_units') }} as units using (day_id, device_id)
    left join {{ ref('int_device_days') }} as metered using (day_id, device_id)
    inner join days using (day_id)
    left join {{ ref('int_withheld_ledgers') }} as withheld on days.plant_id = withheld.plant_id
    where units.is_priced or metered.is_daily_total
)

select
    plant_id,
    day_id,
    local_date,
    device_id as meter_id,
    if(kind = 'inverter', device_id, 'plant') as device_id,
    reference,
    reference_days,
    is_snow,
    is_withheld,
    {{ tidy('peer_ratio') }} as peer_ratio,
    {% for name in causes() %}
        if(is_withheld, null, {{ tidy(name) }}) as {{ name }},
    {% endfor %}
    {{ tidy('actual_kwh') }} as actual_kwh,
    {{ tidy('ceiling_kwh') }} as ceiling_kwh,
    if(is_withheld, null, {{ tidy('expected_kwh') }}) as expected_kwh
from devices
