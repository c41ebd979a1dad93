-- Every kWh between a device's expected and actual energy is booked to exactly one cause.
with booked as (
    select
        plant_id,
        device_id,
        local_date,
        sum(energy_lost_kwh) as booked_kwh
    from {{ ref('device_losses') }}
    group by all
)

select
    plant_id,
    device_id,
    local_date
from {{ ref('device_balance') }} as balance
full join booked using (plant_id, device_id, local_date)
where coalesce(
    abs(booked.booked_kwh - balance.expected_kwh + balance.actual_kwh)
    > 0.001 + 1e-9 * abs(balance.expected_kwh),
    true
)
