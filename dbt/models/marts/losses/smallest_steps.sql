with days as (
    select
        *,
        neighbour_kwh is not null as has_neighbours
    from {{ ref('int_device_balance') }}
    where smallest_shared_step is not null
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
