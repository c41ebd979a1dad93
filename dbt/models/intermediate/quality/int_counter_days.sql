{{ config(materialized='stale_days') }}

{# A longer step may belong to another day. The others must cover this much of their time. #}
{% set max_span_s = 10800 %}
{% set min_covered_share = 0.98 %}

with counted as (
    select
        plant_id,
        device_id,
        day_id,
        min(from_s) as first_s,
        max(to_s) as last_s,
        sum(energy_kwh) as counter_kwh,
        min(energy_kwh) filter (energy_kwh > 0) as least_step_kwh
    from {{ with_series(ref('int_counter_spans')) }}
    where {{ in_batch('day_id') }} and to_s - from_s <= {{ max_span_s }}
    group by all
    -- A counter that stands still all day is out of service, and says nothing of the power.
    having sum(to_s - from_s) >= {{ min_covered_share }} * (last_s - first_s) and counter_kwh > 0
)

select
    counted.day_id,
    readings.series_id,
    {{ tidy('counted.counter_kwh') }} as counter_kwh,
    counted.least_step_kwh,
    {{ tidy('sum(greatest(readings.value, 0) * series.interval_s) / 3600') }} as power_kwh
from counted
inner join {{ ref('stg_series') }} as series using (plant_id, device_id)
inner join {{ ref('int_readings') }} as readings using (series_id, day_id)
where
    series.signal = 'ac_power'
    and series.series_id > 0
    and readings.value is not null
    and readings.start_s + series.interval_s / 2 between counted.first_s and counted.last_s
group by all
