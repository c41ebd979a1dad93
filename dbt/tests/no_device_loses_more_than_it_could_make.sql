-- No cause is negative, and together they stay within the device's expected energy.
select
    plant_id,
    device_id,
    local_date
from {{ ref('device_losses') }} as losses
inner join {{ ref('device_balance') }} as balance using (plant_id, device_id, local_date)
where
    losses.cause != 'unexplained'
    and local_date >= (select min(days.local_date) from {{ ref('int_changed_days') }} as days)
group by plant_id, device_id, local_date
having
    min(losses.energy_lost_kwh) < 0
    or sum(losses.energy_lost_kwh) > 0.001 + (1 + 1e-9) * max(balance.expected_kwh)
