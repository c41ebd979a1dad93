with days as (
    select
        balance.plant_id,
        balance.device_id,
        balance.reference,
        shortfalls.neighbour_kwh is not null as has_neighbours,
        shortfalls.smallest_own_step,
        shortfalls.smallest_shared_step
    from {{ ref('int_device_balance') }} as balance
    inner join {{ source('device_shortfalls', 'device_shortfalls') }} as shortfalls
        on balance.day_id = shortfalls.day_id and balance.meter_id = shortfalls.device_id
    where shortfalls.smallest_shared_step is not null and not balance.is_withheld
),

steps as (
    select
        plant_id,
        device_id,
        reference,
        has_neighbours,
        coalesce(smallest_own_step, smallest_shared_step) as step
    from days
    where device_id != 'plant'
    union all
    select
        plant_id,
        'plant' as device_id,
        reference,
        has_neighbours,
        smallest_shared_step as step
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
