{# A longer step may belong to another day. The others must cover this much of their time. #}
{% set max_span_s = 10800 %}
{% set min_covered_share = 0.98 %}

with counted as (
    select
        series.plant_id,
        series.device_id,
        spans.day_id,
        min(spans.from_s) as from_s,
        max(spans.to_s) as to_s,
        sum(spans.energy_kwh) as counter_kwh,
        min(spans.energy_kwh) filter (spans.energy_kwh > 0) as least_step_kwh
    from {{ ref('int_counter_spans') }} as spans
    inner join {{ ref('stg_series') }} as series using (series_id)
    where {{ in_batch('spans.day_id') }} and spans.to_s - spans.from_s <= {{ max_span_s }}
    group by all
    having
        sum(spans.to_s - spans.from_s)
        >= {{ min_covered_share }} * (max(spans.to_s) - min(spans.from_s))
        -- A counter that stands still all day is out of service, and says nothing of the power.
        and counter_kwh > 0
)

select
    counted.day_id,
    readings.series_id,
    {{ tidy('counted.counter_kwh') }} as counter_kwh,
    counted.least_step_kwh,
    {{ tidy('sum(greatest(readings.value, 0)) * series.interval_s / 3600') }} as power_kwh
from counted
inner join {{ ref('stg_series') }} as series using (plant_id, device_id)
inner join {{ ref('int_readings') }} as readings using (series_id, day_id)
where
    series.signal = 'ac_power'
    and series.series_id > 0
    and readings.value is not null
    and readings.start_s + series.interval_s / 2 between counted.from_s and counted.to_s
group by
    counted.day_id, readings.series_id, counted.counter_kwh, counted.least_step_kwh,
    series.interval_s
