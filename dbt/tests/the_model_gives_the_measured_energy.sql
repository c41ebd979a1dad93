-- The causes come from the model, and `unexplained` is the reference less the model's sound power.
-- They add up to the shortfall only if the model, with all its states, gives what was measured.
with booked as (
    select
        day_id,
        device_id,
        sum(lost_kwh) as booked_kwh
    from {{ ref('int_daily_losses') }}
    group by all
)

select
    day_id,
    device_id
from {{ ref('int_device_balance') }} as balance
full join booked using (day_id, device_id)
where coalesce(
    abs(coalesce(booked.booked_kwh, 0) - balance.expected_kwh + balance.actual_kwh)
    > 0.001 + 1e-9 * abs(balance.expected_kwh),
    true
)
