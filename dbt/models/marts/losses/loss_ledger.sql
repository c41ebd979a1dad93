{{ config(materialized='changed_days') }}

with days as (
    select * from {{ ref('int_plant_balance') }}
    where {{ on_changed_days('day_id') }}
)

select
    plant_id,
    local_date,
    cause_order,
    cause,
    if(count(energy_lost_kwh) = 0, 'not_assessed', 'assessed') as status,
    {{ tidy('sum(energy_lost_kwh)') }} as energy_lost_kwh,
    {{ tidy('sum(revenue_lost)') }} as revenue_lost,
    currency,
    {{ tidy('sum(unpriced_kwh)') }} as unpriced_kwh
from {{ ref('device_losses') }}
semi join days using (plant_id, local_date)
group by plant_id, local_date, cause_order, cause, currency
