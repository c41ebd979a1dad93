{{ config(materialized='view') }}

{# The plant is under snow when this share of its devices is. #}
{% set min_covered_share = 0.5 %}

select
    plants.plant_id,
    states.day_id,
    {{ local_date('states.day_id') }} as local_date
from {{ source('device_shortfalls', 'device_states') }} as states
{{ join_plant_of('states.day_id') }}
group by all
having avg(states.is_snow::integer) >= {{ min_covered_share }}
