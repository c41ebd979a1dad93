{{ config(materialized='view') }}

with devices as (
    select * from {{ source('settings', 'devices') }}
),

families as (
    select
        boxes.plant_id,
        boxes.device_id,
        boxes.string_count,
        unnest(list_distinct([boxes.parent_id, parents.parent_id, 'plant'])) as meter_id
    from devices as boxes
    left join devices as parents
        on boxes.plant_id = parents.plant_id and boxes.parent_id = parents.device_id
    where boxes.kind = 'string_box'
)

select
    plant_id,
    device_id,
    meter_id,
    sum(string_count) over (partition by plant_id, meter_id) as string_count
from families
