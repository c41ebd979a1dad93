{{ config(materialized='changed_days') }}

with devices as (
    select
        day_id,
        {% for name in ['expected_kwh', 'actual_kwh', 'expected_revenue'] %}
            {{ tidy('sum(' ~ name ~ ')') }} as {{ name }},
        {% endfor %}
        first(reference order by expected_kwh desc, device_id asc) as reference
    from {{ ref('int_device_balance') }}
    where {{ on_changed_days('day_id') }}
    group by day_id
),

hours as (
    select
        day_id,
        max(minutes) as minutes
    from {{ source('hourly_ledger', 'hourly_losses') }}
    where cause = 'curtailment' and {{ on_changed_days('day_id') }}
    group by day_id, hour_s
),

curtailed as (
    select
        day_id,
        {{ tidy('sum(minutes)') }} as minutes
    from hours
    group by day_id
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
