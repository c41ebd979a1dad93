{{ config(materialized='stale_days') }}

{#
    Trial gaps recur at this period. Short ones are offset from the long ones, which last this long.
#}
{% set trial_offset_s = 10800 %}
{% set trial_period_s = 21600 %}
{% set long_trial_s = 7200 %}

-- These are few, so they are picked before any other join.
with candidates as materialized (
    -- A conflict stays empty: the user must say which file is right.
    select
        *,
        false as is_trial
    from {{ intervals_of(ref('int_measured'), 1) }}
    where flag in ('missing', 'out_of_range', 'frozen', 'false_zero', 'overflow')
    union all
    select
        measured.*,
        true as is_trial
    from {{ intervals_of(ref('int_measured'), 1) }} as measured
    inner join {{ ref('int_series_days') }} as days using (series_id, day_id)
    where measured.flag is null and days.is_lead and {{ in_batch('days.day_id', 1) }}
),

-- To score the filling, one series of each signal has good readings hidden: two whole hours
-- in every six, and between them a gap as long as the longest that is interpolated.
gaps as (
    select
        candidates.*,
        series.interval_s
    from candidates
    inner join {{ ref('stg_series') }} as series using (series_id)
    inner join {{ intervals_of(ref('stg_sun'), 1) }} as sun using (day_id, grid_id, start_s)
    where
        series.signal not in ('rain', 'energy_counter')
        and series.signal not in {{ flow_signals() }}
        -- Naming a column of each table keeps DuckDB from joining all series to all intervals.
        and not (series.is_sunlit and sun.is_night and candidates.start_s = sun.start_s)
        and (
            not candidates.is_trial
            or (candidates.start_s + {{ trial_offset_s }}) % {{ trial_period_s }}
            < series.max_gap_intervals * series.interval_s
            or (
                candidates.start_s % {{ trial_period_s }} < {{ long_trial_s }}
                and (series.is_irradiance or series.signal = 'ac_power')
            )
        )
)

select
    series_id,
    day_id,
    start_s,
    is_trial,
    value as hidden_value,
    min(start_s) over gap - interval_s as before_s,
    max(start_s) over gap + interval_s as after_s
from {{ numbered_runs(
    'gaps', 'series_id, is_trial', 'start_s', 'start_s - lag(start_s) over by_time = interval_s'
) }}
window gap as (partition by series_id, is_trial, run)
qualify {{ in_batch('day_id') }}
