{{ config(materialized='stale_days') }}

{# A pyranometer with less of the brightest one's peak is dead. #}
{% set dead_sensor_share = 0.05 %}
{# An interval that is covered less than this counts as filled. #}
{% set min_measured_share = 0.8 %}
{% set signals = (
    'ghi', 'dhi', 'dni', 'poa', 'poa_rear', 'albedo', 'temp_air', 'temp_module', 'wind_speed'
) %}

with sensors as (
    select
        series_id,
        day_id,
        signal,
        interval_s as own_interval_s,
        grid_id as own_grid_id,
        -- A sensor that is alone is spared the median.
        count(*) over its_kind = 1 as is_alone
    from {{ with_series(ref('int_series_daily')) }}
    where {{ in_batch('day_id') }} and signal in {{ signals }}
    window its_kind as (partition by day_id, signal)
    -- Beam can be absent all day, but a pyranometer that sees next to nothing is dead.
    qualify
        signal not in ('ghi', 'dhi', 'poa', 'poa_rear')
        or peak > {{ dead_sensor_share }} * max(peak) over its_kind
),

grids as (
    select distinct
        day_id,
        grid_id,
        interval_s,
        phase_s
    from {{ with_series(batch_of(ref('int_series_days'))) }}
),

readings as materialized (
    select
        sensors.*,
        readings.start_s as own_start_s,
        readings.value,
        readings.fill_method is not null as is_filled
    from {{ ref('int_readings') }} as readings
    inner join sensors using (series_id, day_id)
    where readings.value is not null
),

-- Each reading is laid onto the other grids of its day, so that any signal can be paired with it.
pieces as (
    select
        readings.*,
        grids.grid_id,
        grids.interval_s,
        unnest(range(
            readings.own_start_s - (readings.own_start_s - grids.phase_s) % grids.interval_s,
            readings.own_start_s + readings.own_interval_s,
            grids.interval_s
        )) as start_s
    from readings
    inner join grids on readings.day_id = grids.day_id and readings.own_grid_id != grids.grid_id
),

overlapped as (
    select
        pieces.*,
        {{ clear_sky('pieces.signal', 'sun') }} + 1 as clear,
        least(pieces.start_s + pieces.interval_s, pieces.own_start_s + pieces.own_interval_s)
        - greatest(pieces.start_s, pieces.own_start_s) as overlap_s
    from pieces
    inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id, start_s)
    where {{ in_batch('sun.day_id') }}
),

-- Within a longer interval, irradiance follows the clear sky and keeps its mean.
shaped as (
    select * from overlapped
    where overlap_s = own_interval_s or clear is null
    union all
    select
        * replace (
            value * clear * sum(overlap_s) over reading / sum(clear * overlap_s) over reading
                as value
        )
    from overlapped
    where overlap_s < own_interval_s and clear is not null
    window reading as (partition by series_id, grid_id, own_start_s)
),

by_sensor as (
    select
        day_id,
        grid_id,
        start_s,
        signal,
        is_alone,
        greatest(own_interval_s, interval_s) as resolution_s,
        round(sum(value * overlap_s) / sum(overlap_s), 9) as value,
        bool_or(is_filled) or sum(overlap_s) < {{ min_measured_share }} * interval_s as is_filled
    from shaped
    group by day_id, grid_id, start_s, signal, is_alone, series_id, own_interval_s, interval_s
    having sum(overlap_s) >= interval_s / 2
    union all
    select
        day_id,
        own_grid_id as grid_id,
        own_start_s as start_s,
        signal,
        is_alone,
        own_interval_s as resolution_s,
        round(value, 9) as value,
        is_filled
    from readings
),

by_kind as (
    select
        * exclude (value),
        median(value) as value
    from by_sensor
    where not is_alone
    group by all
),

-- Measured readings go before filled ones, and finer ones before coarser.
by_signal as (
    select
        day_id,
        grid_id,
        start_s,
        signal,
        arg_min(value, resolution_s + if(is_filled, 3600, 0)) as value,
        arg_min(resolution_s, resolution_s + if(is_filled, 3600, 0)) as resolution_s,
        bool_and(is_filled) as is_filled
    from by_kind
    group by day_id, grid_id, start_s, signal
    union all by name
    select * exclude (is_alone) from by_sensor
    where is_alone
)

select
    day_id,
    grid_id,
    start_s,
    {% for signal in signals %}
        any_value(value) filter (signal = '{{ signal }}') as {{ signal }},
        bool_or(is_filled and signal = '{{ signal }}') as is_{{ signal }}_filled,
    {% endfor %}
    any_value(resolution_s) filter (signal = 'ghi') as ghi_resolution_s
from by_signal
group by day_id, grid_id, start_s
