{{ config(materialized='changed_days') }}

with days as (
    select * from {{ ref('int_plant_balance') }}
    where {{ on_changed_days('day_id') }}
)

select
    plant_id,
    local_date,
    losses.cause_order,
    losses.cause,
    if(count(losses.energy_lost_kwh) = 0, 'not_assessed', 'assessed') as status,
    {{ tidy('sum(energy_lost_kwh)') }} as energy_lost_kwh,
    {{ tidy('sum(revenue_lost)') }} as revenue_lost,
    losses.currency,
    {{ tidy('sum(unpriced_kwh)') }} as unpriced_kwh
from {{ ref('device_losses') }} as losses
semi join days using (plant_id, local_date)
group by all
