{{ config(materialized='view') }}

{# Power must miss this share of the counter's step, and this many times the meter's zero. #}
{% set min_missed_share = 0.25 %}
{% set min_zero_bands = 6 %}
{# A longer step cannot tell when the energy came. #}
{% set max_span_s = 3600 %}

with spans as (
    select
        spans.*,
        series.plant_id,
        series.device_id
    from {{ ref('int_counter_spans') }} as spans
    inner join {{ ref('stg_series') }} as series using (series_id)
    where {{ in_batch('spans.day_id', 1) }} and spans.to_s - spans.from_s <= {{ max_span_s }}
),

power as (
    select
        checked.*,
        series.plant_id,
        series.device_id,
        series.zero_band,
        checked.start_s + series.interval_s / 2 as middle_s
    from {{ ref('int_checked') }} as checked
    inner join {{ ref('stg_series') }} as series using (series_id)
    semi join spans using (plant_id, device_id)
    where {{ in_batch('checked.day_id') }} and series.signal = 'ac_power' and checked.flag is null
),

compared as (
    select
        power.*,
        spans.from_s,
        spans.to_s,
        spans.energy_kwh * 3600 / (spans.to_s - spans.from_s) as counted_kw,
        counted_kw - avg(power.value_raw) over (partition by power.series_id, spans.from_s)
            as missed_kw
    from power
    asof join spans
        on
            power.plant_id = spans.plant_id
            and power.device_id = spans.device_id
            and power.middle_s > spans.from_s
    where power.middle_s <= spans.to_s
),

zeros as (
    select
        *,
        missed_kw > {{ min_zero_bands }} * zero_band as is_plain
    from compared
    where value_raw <= zero_band and missed_kw > {{ min_missed_share }} * counted_kw
),

-- A counter may lag by one step at the start of a real outage, but not by two.
proved as (
    select
        series_id,
        day_id
    from zeros
    where is_plain
    qualify lag(to_s) over (partition by series_id, day_id order by start_s) = from_s
)

select
    zeros.series_id,
    zeros.day_id,
    zeros.start_s,
    'false_zero' as flag,
    null::double as value
from zeros
semi join proved using (series_id, day_id)
