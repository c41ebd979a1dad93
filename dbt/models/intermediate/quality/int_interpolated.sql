{# With a higher sun, zero output is an outage and not the dawn. #}
{% set high_sun_zenith_deg = 80 %}
{# Under this clear-sky irradiance, a gap is bridged by a straight line. #}
{% set min_clear_w_m2 = 20 %}

with gaps as (
    select * from {{ with_series_and_sun(ref('int_gaps')) }}
    where after_s - before_s <= (max_gap_intervals + 1) * interval_s
),

edges as (
    select distinct
        series_id,
        signal,
        grid_id,
        before_s,
        after_s,
        {{ plant_key('day_id') }} as plant_key,
        unnest([before_s, after_s]) as start_s
    from gaps
),

-- One row for both edges. Given a join for each, DuckDB may first pair all edges of a series.
spans as (
    select
        edges.series_id,
        edges.before_s,
        edges.after_s,
        arg_min(measured.value, start_s) as first_value,
        arg_max(measured.value, start_s) as last_value,
        arg_min({{ clear_sky('edges.signal', 'sun') }}, start_s) as first_clear,
        arg_max({{ clear_sky('edges.signal', 'sun') }}, start_s) as last_clear,
        max(sun.zenith) < {{ high_sun_zenith_deg }} as is_sun_high
    from edges
    inner join {{ intervals_of(ref('int_measured'), 1) }} as measured using (series_id, start_s)
    inner join {{ intervals_of(ref('stg_sun'), 1) }} as sun using (day_id, grid_id, start_s)
    -- Without the plant's key, DuckDB may first pair each edge with the sun of every plant.
    where measured.value is not null and edges.plant_key = {{ plant_key('sun.day_id') }}
    group by all
    having count(*) = 2
),

bridged as (
    select
        gaps.*,
        spans.* exclude (series_id, before_s, after_s),  -- noqa: RF02
        (gaps.start_s - before_s) / (after_s - before_s) as progress,
        {{ clear_sky('gaps.signal', 'gaps') }} as clear
    from gaps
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
