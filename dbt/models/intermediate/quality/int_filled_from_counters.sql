with spans as (
    select * from {{ with_series(batch_of(ref('int_counter_spans'), 2)) }}
),

power_series as (
    select series.*
    from {{ ref('stg_series') }} as series
    semi join spans using (plant_id, device_id)
    where series.signal = 'ac_power'
),

intervals as (
    select
        measured.*,
        power_series.* exclude (series_id),  -- noqa: RF02
        trials.is_trial,
        gaps.hidden_value,
        gaps.start_s is not null as is_gap,
        measured.start_s + power_series.interval_s / 2 as middle_s,
        -- The energy is spread as a clear sky would have delivered it.
        if(is_gap, sun.clear_poa + 1, 0) as weight
    from {{ intervals_of(ref('int_measured'), 1) }} as measured
    inner join power_series using (series_id)
    inner join {{ intervals_of(ref('stg_sun'), 1) }} as sun using (day_id, grid_id, start_s)
    cross join (values (false), (true)) as trials (is_trial)
    left join {{ ref('int_gaps') }} as gaps using (series_id, day_id, start_s, is_trial)
),

spread as (
    select
        intervals.*,
        spans.energy_kwh * 3600 / (spans.to_s - spans.from_s) as mean_kw,
        sum(intervals.interval_s) over span as span_s,
        sum(
            if(intervals.is_gap, 0, coalesce(intervals.value, 0)) * intervals.interval_s
        ) over span as measured_kj,
        sum(intervals.weight * intervals.interval_s) over span as total_weight
    from intervals
    asof join spans
        on
            intervals.plant_id = spans.plant_id
            and intervals.device_id = spans.device_id
            and intervals.middle_s > spans.from_s
    where intervals.middle_s <= spans.to_s
    window span as (partition by spans.series_id, spans.from_s, intervals.is_trial)
)

select
    series_id,
    day_id,
    start_s,
    is_trial,
    hidden_value,
    greatest(mean_kw * span_s - measured_kj, 0) * weight / total_weight as value
from spread
where is_gap and {{ in_batch('day_id') }}
-- A counter that caught up late would put more into the gap than the device can make.
qualify coalesce(
    max((mean_kw * span_s - measured_kj) * weight / total_weight)
        over (partition by series_id, day_id, is_trial, total_weight)
    <= highest,
    true
)
