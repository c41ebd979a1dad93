{{ config(materialized='stale_days') }}

{# A counter's dropout or spike lasts at most this long. #}
{% set max_dropout_s = 10800 %}
{# Longer spans would reach beyond the neighbouring day. #}
{% set max_span_hours = 20 %}
{# No device delivers more than this multiple of its next step. #}
{% set max_step_ratio = 20 %}
{# A column that falls on this many of a day's changes, and this share, holds increments. #}
{% set min_falls = 3 %}
{% set min_falling_share = 0.2 %}
{# Such an amount is at most this many times the day's usual change. #}
{% set max_over_change = 200 %}
{# Without a rating, a total of this many hours of the usual change is no daily counter. #}
{% set min_total_hours = 100 %}

with logged as (
    select
        checked.*,
        checked.start_s + checked.interval_s as read_s,
        checked.value_raw as total_kwh,
        mends.quality is not null as is_stalled
    from {{ with_series(intervals_of(ref('int_checked'), 2)) }} as checked
    left join {{ ref('stg_mended_readings') }} as mends using (series_id, start_s)
    where checked.signal = 'energy_counter' and checked.flag is null
),

changes as (
    select
        *,
        nullif(total_kwh - lag(total_kwh) over (partition by series_id, day_id order by read_s), 0)
            as change_kwh
    from logged
),

day_kinds as (
    select
        series_id,
        day_id,
        count_if(change_kwh < 0 and total_kwh > 0 and coalesce(total_kwh <= 24 * limit_kw, true))
        >= greatest({{ min_falls }}, {{ min_falling_share }} * count(change_kwh)) as is_falling,
        max(total_kwh) > 24 * max(limit_kw) as has_total,
        median(abs(change_kwh)) as usual_change_kwh,
        coalesce(
            24 * max(limit_kw), {{ min_total_hours }} * usual_change_kwh * 3600 / max(interval_s)
        ) as max_daily_kwh,
        -- On the day of the change, the increments may all rise.
        is_falling or has_total and bool_or(is_falling) over (
            partition by series_id order by day_id range between 1 preceding and 1 following
        ) as has_increments
    from changes
    group by series_id, day_id
),

sorted as (
    select
        changes.*,
        day_kinds.max_daily_kwh,
        day_kinds.has_increments and changes.total_kwh <= coalesce(
            changes.highest_kw * changes.interval_s / 3600,
            {{ max_over_change }} * day_kinds.usual_change_kwh
        ) as is_increment,
        -- An error code is never reached by an ordinary step.
        if(
            changes.total_kwh > day_kinds.max_daily_kwh
            and changes.change_kwh between 0 and day_kinds.max_daily_kwh / 8,
            changes.total_kwh,
            null
        ) as lifetime_kwh
    from changes
    inner join day_kinds using (series_id, day_id)
),

-- A sum of lifetime counters falls while some inverters sleep, and is whole again when they wake.
counters as (
    select * from sorted
    where is_increment is not true
    window
        by_time as (partition by series_id order by read_s),
        earlier as (by_time range between {{ max_span_hours * 3600 }} preceding and 1 preceding),
        later as (by_time range between 1 following and {{ max_span_hours * 3600 }} following)
    qualify not coalesce(
        total_kwh < max(lifetime_kwh) over earlier
        and max(total_kwh) over later >= max(lifetime_kwh) over earlier,
        false
    )
),

-- A counter that drops to zero for up to three hours, and then carries on, never changed.
without_zeros as (
    select * from counters
    window by_time as (partition by series_id order by read_s)
    qualify not coalesce(
        total_kwh = 0
        and max(total_kwh)
            over (by_time range between 1 following and {{ max_dropout_s }} following)
        >= nullif(
            max(total_kwh)
                over (by_time range between {{ max_dropout_s }} preceding and 1 preceding),
            0
        ),
        false
    )
),

-- Nor did one that jumps for a single reading.
believed as (
    select * from without_zeros
    window by_time as (partition by series_id order by read_s)
    qualify not coalesce(
        lead(read_s) over by_time - lag(read_s) over by_time <= {{ max_dropout_s }}
        and lead(total_kwh) over by_time >= lag(total_kwh) over by_time
        and total_kwh not between lag(total_kwh) over by_time and lead(total_kwh) over by_time,
        false
    )
),

spans as (
    select
        *,
        lag(read_s) over by_time as from_s,
        lag(day_id) over by_time as from_day_id,
        lag(total_kwh) over by_time as from_kwh,
        lag(is_stalled) over by_time as was_stalled,
        lead(total_kwh) over by_time - total_kwh as next_step_kwh
    from believed
    window by_time as (partition by series_id order by read_s)
)

select
    series_id,
    day_id,
    from_s,
    read_s as to_s,
    round(total_kwh - from_kwh, 9) as energy_kwh,
    false as is_increment,
    is_stalled or was_stalled as is_stalled
from spans
where
    {{ in_batch('day_id') }}
    -- After a reset, nothing tells how much was made before it.
    and total_kwh >= from_kwh
    and read_s - from_s <= {{ max_span_hours }} * 3600
    -- A small counter may be a daily one, whose reset a gap across midnight would hide.
    and (day_id = from_day_id or read_s - from_s = interval_s or from_kwh > max_daily_kwh)
    and coalesce(
        (total_kwh - from_kwh) * 3600 / (read_s - from_s) <= highest_kw,
        -- Without a rating, a leap shows beside the next step, the day's others or any plant's.
        (from_kwh > 0 or total_kwh <= {{ max_step_ratio }} * next_step_kwh)
        and coalesce((total_kwh - from_kwh) * interval_s / (read_s - from_s) <= max_daily_kwh, true)
        and (total_kwh - from_kwh) * 3600 / (read_s - from_s) <= {{ max_kw() }}
    )

union all

select
    series_id,
    day_id,
    read_s - interval_s as from_s,
    read_s as to_s,
    total_kwh as energy_kwh,
    true as is_increment,
    false as is_stalled
from sorted
where {{ in_batch('day_id') }} and is_increment
