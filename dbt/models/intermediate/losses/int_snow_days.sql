{{ config(materialized='view') }}

{# The plant is under snow when this share of its devices is. #}
{% set min_covered_share = 0.5 %}

select
    plant_id,
    day_id,
    local_date,
    meter_id as device_id
from {{ ref('int_device_balance') }}
where is_snow

union distinct

select
    plant_id,
    day_id,
    local_date,
    'plant' as device_id
from {{ ref('int_device_balance') }}
group by plant_id, day_id, local_date
having avg(is_snow::integer) >= {{ min_covered_share }}
