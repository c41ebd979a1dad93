{# The plant is under snow when this share of its devices is. #}
{% set min_covered_share = 0.5 %}

select
    plant_id,
    day_id,
    local_date
from {{ with_date(source('device_shortfalls', 'device_states')) }}
group by all
having avg(is_snow::integer) >= {{ min_covered_share }}
