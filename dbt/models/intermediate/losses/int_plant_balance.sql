{{ config(materialized='changed_days') }}

with devices as (
    select
        day_id,
        {{ sum_each(['expected_kwh', 'actual_kwh', 'expected_revenue'], 6) }},
        first(reference order by expected_kwh desc, device_id asc) as reference
    from {{ on_changed_days(ref('int_device_balance')) }}
    group by day_id
),

-- Each hour counts with the device that was curtailed longest in it.
curtailed as (
    select distinct  -- noqa: AM01
        day_id,
        {{ tidy('sum(max(minutes)) over (partition by day_id)') }} as minutes
    from {{ on_changed_days(source('hourly_ledger', 'hourly_losses')) }}
    where cause = 'curtailment'
    group by day_id, hour_s
)

select
    days.plant_id,
    devices.*,
    {{ local_date('day_id') }} as local_date,
    {{ tidy('coalesce(days.energy_kwh - devices.actual_kwh, 0)') }} as rest_kwh,
    if(curtailed.minutes >= plants.curtailed_minutes, curtailed.minutes, 0) as curtailed_minutes
from devices
inner join {{ ref('int_plant_days') }} as days using (day_id)
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join curtailed using (day_id)
