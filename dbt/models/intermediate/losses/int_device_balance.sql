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
),

meters as (
    select
        booked.day_id,
        booked.device_id,
        min(booked.reference) as reference,
        {{ tidy('sum(booked.ceiling_kwh)') }} as ceiling_kwh,
        min(states.metering) as metering,
        min(states.peer_ratio) as peer_ratio,
        max(states.smallest_own_step) as smallest_own_step,
        max(states.smallest_shared_step) as smallest_shared_step,
        max(levels.reference_days) as reference_days,
        count(levels.soiling) > 0 as has_soiling,
        count(levels.degradation) > 0 as has_degradation
    from {{ source('hourly_ledger', 'ledger_days') }} as booked
    inner join {{ source('device_shortfalls', 'device_states') }} as states
        on booked.day_id = states.day_id and booked.meter_id = states.device_id
    inner join {{ source('expected_energy', 'sound_levels') }} as levels
        on booked.day_id = levels.day_id and booked.meter_id = levels.device_id
    group by all
)

select
    days.* exclude (day_id),  -- noqa: RF02
    {{ local_date('day_id') }} as local_date,
    meters.*,
    sums.expected_kwh,
    sums.actual_kwh,
    sums.neighbour_kwh,
    sums.expected_revenue
from meters
inner join {{ ref('int_daily_balance') }} as sums using (day_id, device_id)
inner join days using (day_id)
