with families as (
    select
        plant_id,
        device_id,
        boxes.string_count,
        unnest(list_distinct([devices.parent_id, parents.parent_id, 'plant'])) as meter_id
    from {{ source('settings', 'devices') }} as boxes
    {{ join_device_and_parent() }}
    where boxes.kind = 'string_box'
)

select * replace (sum(string_count) over (partition by plant_id, meter_id) as string_count)
from families
