{{ config(materialized='changed_days') }}

select
    day_id,
    device_id,
    cause,
    order_id,
    event_id,
    {{ sum_each(['lost_kwh', 'revenue_lost', 'regainable_kwh', 'regainable_revenue'], 6) }},
    {{ tidy('sum(if(revenue_lost is null, abs(lost_kwh), 0))') }} as unpriced_kwh,
    {{ tidy('sum(if(regainable_revenue < 0, 0, regainable_revenue))') }} as wanted_revenue,
    {{ tidy('sum(contracted_kwh)') }} as contracted_kwh
from {{ on_changed_days(source('hourly_ledger', 'hourly_losses')) }}
group by all
