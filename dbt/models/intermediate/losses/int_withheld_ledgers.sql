{{ config(materialized='table') }}

{# Single days are cut to the ceiling. Fits that pass it by this share of all energy are wrong. #}
{% set max_excess_share = 0.05 %}

select
    plants.plant_id,
    {{ local_date('min(booked.day_id)') }} as first_day,
    {{ local_date('max(booked.day_id)') }} as last_day,
    {{ tidy('sum(booked.expected_kwh + booked.excess_kwh)', 0) }} as wanted_kwh
from {{ source('expected_energy', 'device_expectations') }} as booked
inner join {{ source('device_shortfalls', 'device_shortfalls') }} as shortfalls
    using (day_id, device_id)
inner join {{ source('settings', 'plants') }} as plants
    on {{ plant_key('booked.day_id') }} = plants.plant_key
group by plants.plant_id
having
    sum(booked.excess_kwh) > {{ max_excess_share }} * sum(abs(booked.expected_kwh))
    or bool_or(booked.expected_kwh > shortfalls.ceiling_kwh)
