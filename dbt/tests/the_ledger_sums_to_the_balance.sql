-- Every kWh between expected and actual energy is booked to exactly one cause.
with booked as (
    select
        plant_id,
        local_date,
        sum(energy_lost_kwh) as booked_kwh
    from {{ ref('loss_ledger') }}
    group by all
)

select
    plant_id,
    local_date
from {{ ref('energy_balance') }} as balance
full join booked using (plant_id, local_date)
where
    (booked.booked_kwh is null) != (balance.expected_kwh is null)
    or abs(booked.booked_kwh - balance.expected_kwh + balance.actual_kwh)
    > 0.001 + 1e-9 * (abs(balance.expected_kwh) + abs(balance.actual_kwh))
