{{ config(materialized='view') }}

{# With a higher sun, zero output is an outage and not the dawn. #}
{% set high_sun_zenith_deg = 80 %}
{# Under this clear-sky irradiance, a gap is bridged by a straight line. #}
{% set min_clear_w_m2 = 20 %}

with gaps as (
    select
        gaps.*,
        series.signal,
        series.grid_id
    from {{ ref('int_gaps') }} as gaps
    inner join {{ ref('stg_series') }} as series using (series_id)
    where
        {{ in_batch('gaps.day_id') }}
        and gaps.after_s - gaps.before_s <= (series.max_gap_intervals + 1) * series.interval_s
),

sun as (
    select * from {{ ref('stg_sun') }}
    where {{ in_batch('day_id', 1) }}
),

edges as (
    select
        wanted.series_id,
        wanted.before_s,
        wanted.after_s,
        wanted.start_s = wanted.before_s as is_opening,
        measured.value,
        sun.zenith,
        {{ clear_sky('wanted.signal', 'sun') }} as clear
    from (
        select distinct
            series_id,
            signal,
            grid_id,
            before_s,
            after_s,
            unnest([before_s, after_s]) as start_s
        from gaps
    ) as wanted
    inner join {{ ref('int_measured') }} as measured using (series_id, start_s)
    inner join sun using (day_id, grid_id, start_s)
    where {{ in_batch('measured.day_id', 1) }} and measured.value is not null
),

-- One row for both edges. Given a join for each, DuckDB may first pair all edges of a series.
spans as (
    select
        series_id,
        before_s,
        after_s,
        max(value) filter (is_opening) as first_value,
        max(value) filter (not is_opening) as last_value,
        max(clear) filter (is_opening) as first_clear,
        max(clear) filter (not is_opening) as last_clear,
        max(zenith) < {{ high_sun_zenith_deg }} as is_sun_high
    from edges
    group by series_id, before_s, after_s
    having count(distinct is_opening) = 2
),

bridged as (
    select
        gaps.*,
        (gaps.start_s - gaps.before_s) / (gaps.after_s - gaps.before_s) as progress,
        {{ clear_sky('gaps.signal', 'sun') }} as clear,
        spans.first_value,
        spans.last_value,
        spans.first_clear,
        spans.last_clear,
        spans.is_sun_high
    from gaps
    inner join sun using (day_id, grid_id, start_s)
    inner join spans using (series_id, before_s, after_s)
)

select
    series_id,
    day_id,
    start_s,
    is_trial,
    hidden_value,
    case
        -- Near the horizon the clear-sky index divides by almost nothing.
        when least(first_clear, last_clear) > {{ min_clear_w_m2 }}
            then clear * (
                first_value / first_clear * (1 - progress) + last_value / last_clear * progress
            )
        else first_value + (last_value - first_value) * progress
    end as value
from bridged
where
    -- Nothing tells when within the gap an outage began or a set-point changed.
    not (
        signal in ('ac_power', 'dc_power', 'dc_current')
        and is_sun_high
        and (first_value <= 0) != (last_value <= 0)
    )
    and not (signal = 'power_setpoint' and first_value != last_value)
