{{ config(materialized='stale_days') }}

{# Output within these multiples of a set-point is held by it. #}
{% set min_setpoint_ratio = 0.93 %}
{% set max_setpoint_ratio = 1.07 %}
{# A set-point above this share of the rating limits nothing. #}
{% set max_setpoint_share = 0.99 %}
{# A steady power this near the highest of its day may be a limit. #}
{% set min_share_of_peak = 0.995 %}
{#
    A limit is met this often outside one run, or is left by a step at most this many times the
    next.
#}
{% set min_repeats = 2 %}
{% set max_step_ratio = 1.5 %}

with readings as materialized (
    select * from {{ ref('int_range_checked') }}
),

candidates as not materialized (
    select * from readings
    where flag is null and frozen_samples is not null
),

-- Every frozen run holds a whole aligned block of half its length. Grouping finds such blocks
-- far faster than a window over all readings could.
steady_blocks as (
    select
        series_id,
        min(value_raw) as value_raw
    from candidates
    group by series_id, frozen_samples, start_s // (interval_s * (frozen_samples // 2))
    having min(value_raw) = max(value_raw) and count(*) = frozen_samples // 2
),

steady as (
    select candidates.* from candidates
    semi join steady_blocks using (series_id, value_raw)
),

long_runs as (
    select
        runs.*,
        series.signal in ('ac_power', 'dc_power') as is_power,
        series.device_id,
        series.parent_id,
        series.ac_kw
    from {{ numbered_runs(
        'steady', 'series_id, value_raw', 'start_s',
        'start_s - lag(start_s) over by_time = interval_s'
    ) }}
    inner join {{ ref('stg_series') }} as series using (series_id)
    qualify count(*) over (partition by series_id, runs.value_raw, runs.run) >= runs.frozen_samples
),

setpoints as (
    select * from {{ with_series('readings') }}
    where signal = 'power_setpoint'
),

-- Output that sits on a set-point, its own or its share of one above it, is curtailed.
held as (
    select
        long_runs.series_id,
        long_runs.start_s
    from long_runs
    inner join setpoints
        on
            long_runs.day_id = setpoints.day_id
            and setpoints.device_id in (long_runs.device_id, long_runs.parent_id, 'plant')
            and long_runs.start_s + long_runs.interval_s // 2
            between setpoints.start_s and setpoints.start_s + setpoints.interval_s
    where long_runs.is_power and coalesce(
        long_runs.value_raw / setpoints.value_raw * if(
            long_runs.device_id = setpoints.device_id, 1, setpoints.ac_kw / long_runs.ac_kw
        ) between {{ min_setpoint_ratio }} and {{ max_setpoint_ratio }},
        setpoints.value_raw < {{ max_setpoint_share }} * setpoints.ac_kw
    )
),

power_runs as (
    select
        series_id,
        day_id,
        value_raw,
        run,
        min(start_s) as first_s,
        max(start_s) as last_s,
        min(run) over near_days != max(run) over near_days as is_recurring
    from long_runs
    where is_power
    group by series_id, day_id, value_raw, run
    window near_days as (
        partition by series_id, value_raw order by day_id range between 1 preceding and 1 following
    )
),

surroundings as (
    select
        runs.*,  -- noqa: RF02
        max(readings.value_raw) filter (readings.day_id = runs.day_id) as day_peak,
        min(readings.value_raw) filter (readings.day_id = runs.day_id) as day_low,
        count(*) filter (
            readings.value_raw = runs.value_raw
            and readings.start_s not between runs.first_s and runs.last_s
        ) as repeat_count,
        min_by(readings.value_raw, readings.start_s, 2) filter (readings.start_s > runs.last_s)
            as next_values
    from power_runs as runs
    inner join readings
        on runs.series_id = readings.series_id and readings.day_id - runs.day_id between -1 and 1
    where readings.flag is null
    group by all
),

-- A limit is met again and again at the very same value, or caps a curve that leaves it smoothly.
-- A logger sticks at whatever value it had, and jumps when it comes back.
limited as (
    select * from surroundings
    where day_low < value_raw and (
        is_recurring or value_raw >= {{ min_share_of_peak }} * day_peak and (
            repeat_count >= {{ min_repeats }}
            or value_raw - next_values[1]
            <= {{ max_step_ratio }} * (next_values[1] - next_values[2])
        )
    )
),

frozen as (
    select long_runs.* from long_runs
    anti join held using (series_id, start_s)
    anti join limited using (series_id, day_id, value_raw, run)
)

select
    readings.series_id,
    readings.day_id,
    readings.start_s,
    readings.value_raw,
    if(frozen.series_id is null, readings.flag, 'frozen') as flag
from readings
left join frozen using (series_id, start_s)
where {{ in_batch('readings.day_id') }}
