{{ config(materialized='changed_days') }}

select
    plant_id,
    local_date,
    losses.cause_order,
    losses.cause,
    if(count(losses.energy_lost_kwh) = 0, 'not_assessed', 'assessed') as status,
    {{ sum_each(['energy_lost_kwh', 'revenue_lost', 'unpriced_kwh'], 6) }},
    losses.currency
from {{ ref('device_losses') }} as losses
semi join {{ on_changed_days(ref('int_plant_balance')) }} using (plant_id, local_date)
group by all
