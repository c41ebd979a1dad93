{{ config(materialized='table') }}

{# Single days are cut to the ceiling. Fits that pass it by this share of all energy are wrong. #}
{% set max_excess_share = 0.05 %}

select
    plants.plant_id,
    plants.plant_key,
    {{ first_and_last_day('levels.day_id') }},
    {{ tidy('sum(levels.wanted_kwh)', 0) }} as wanted_kwh
from {{ source('expected_energy', 'sound_levels') }} as levels
inner join {{ source('device_shortfalls', 'device_states') }} as states using (day_id, device_id)
{{ join_plant_of('levels.day_id') }}
group by plants.plant_id, plants.plant_key
having
    sum(levels.wanted_kwh)
    > (1 + {{ max_excess_share }}) * sum(least(levels.wanted_kwh, states.ceiling_kwh))
    filter (levels.wanted_kwh is not null)
