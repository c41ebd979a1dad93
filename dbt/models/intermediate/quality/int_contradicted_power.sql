{# Power must miss this share of the counter's step, and this many times the meter's zero. #}
{% set min_missed_share = 0.25 %}
{% set min_zero_bands = 6 %}
{# A longer step cannot tell when the energy came. #}
{% set max_span_s = 3600 %}
{# A register that overflows loses its whole range, which is more than this share of the peak. #}
{% set min_wrapped_share = 0.75 %}
{# A fine counter in the right unit agrees with the power in this many steps of a day. #}
{% set min_agreeing = 3 %}

with spans as (
    select * from {{ with_series(ref('int_counter_spans')) }}
    where {{ in_batch('day_id', 1) }} and to_s - from_s <= {{ max_span_s }}
),

power as (
    select
        checked.*,
        checked.start_s + checked.interval_s / 2 as middle_s
    from {{ with_series(intervals_of(ref('int_checked'))) }} as checked
    semi join spans using (plant_id, device_id)
    where
        checked.signal = 'ac_power'
        and (checked.flag is null or checked.flag = 'out_of_range' and checked.value_raw < 0)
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

judged as (
    select
        *,
        missed_kw > {{ min_missed_share }} * counted_kw and counted_kw > zero_band as is_short,
        is_short and missed_kw > {{ min_zero_bands }} * zero_band as is_plain,
        flag is null and value_raw <= zero_band as is_zero,
        max(value_raw) over whole_day as peak_kw,
        count_if(
            abs(missed_kw) < {{ min_missed_share }} * counted_kw / 2
            and counted_kw > {{ min_zero_bands }} * zero_band
        ) over whole_day as agreeing_count,
        -- A counter that only lags makes up for it in the step before or after.
        least(lag(missed_kw) over by_time, lead(missed_kw) over by_time) > -missed_kw / 2
        and lead(value_raw) over by_time > zero_band as is_never_made_up
    from compared
    window
        whole_day as (partition by series_id, day_id),
        by_time as (partition by series_id, day_id order by start_s)
),

-- A counter may lag by one step at the start of a real outage, but not by two.
proved as (
    select * from judged
    where
        is_plain
        and (
            is_zero
            or missed_kw > {{ min_wrapped_share }} * peak_kw
            and agreeing_count >= {{ min_agreeing }}
        )
    qualify
        is_zero and is_never_made_up and agreeing_count >= {{ min_agreeing }}
        or lag(to_s) over (partition by series_id, day_id, is_zero order by start_s) = from_s
),

kinds as (
    select
        series_id,
        day_id,
        bool_and(is_zero) as has_only_zeros
    from proved
    group by series_id, day_id
)

select
    series_id,
    day_id,
    judged.start_s,
    if(kinds.has_only_zeros, 'false_zero', 'overflow') as flag,
    null::double as value
from judged
inner join kinds using (series_id, day_id)
where judged.is_short and (judged.is_zero or not kinds.has_only_zeros)
