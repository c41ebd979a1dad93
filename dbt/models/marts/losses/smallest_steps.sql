with days as (
    select
        balance.plant_id,
        balance.day_id,
        balance.device_id,
        balance.reference,
        balance.neighbour_kwh is not null as has_neighbours,
        max(states.smallest_own_step) as own_step,
        max(states.smallest_shared_step) as shared_step
    from {{ ref('int_device_balance') }} as balance
    inner join {{ source('hourly_ledger', 'ledger_days') }} as booked using (day_id, device_id)
    inner join {{ source('device_shortfalls', 'device_states') }} as states
        on booked.day_id = states.day_id and booked.meter_id = states.device_id
    group by all
    having shared_step is not null
),

steps as (
    select
        *,
        coalesce(own_step, shared_step) as step
    from days
    where device_id != 'plant'
    union all
    select
        * replace ('plant' as device_id),
        shared_step as step
    from days
)

select
    plant_id,
    device_id,
    case
        when device_id = 'plant' and bool_or(has_neighbours) then 'peers'
        when device_id != 'plant' and bool_or(reference like 'peers%') then 'peers'
        when avg((reference like '%physics')::integer) >= 0.5 then 'physics'
        else 'envelope'
    end as reference,
    {{ tidy('100 * median(step)', 1) }} as smallest_step_pct
from steps
group by plant_id, device_id
