with measured as not materialized (
    select
        measured.*,
        series.interval_s,
        series.max_gap_intervals,
        series.signal,
        series.is_irradiance,
        sun.azimuth
    from {{ ref('int_measured') }} as measured
    inner join {{ ref('stg_series') }} as series using (series_id)
    inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id, start_s)
    where
        {{ in_batch('measured.day_id', 1) }}
        and series.signal not in ('rain', 'energy_counter')
        and not (series.is_sunlit and sun.is_night)
),

-- A conflict stays empty: the user must say which file is right.
real_gaps as (
    select
        *,
        false as is_trial
    from measured
    where flag in ('missing', 'out_of_range', 'frozen')
),

-- To score the filling, one series of each signal has good readings hidden: two whole hours
-- in every six, and between them a gap as long as the longest that is interpolated.
trial_gaps as (
    select
        measured.*,
        true as is_trial
    from measured
    inner join {{ ref('int_series_days') }} as days using (series_id, day_id)
    where
        days.is_lead
        and {{ in_batch('days.day_id', 1) }}
        and measured.flag is null
        and (
            (measured.start_s + 10800) % 21600 < measured.max_gap_intervals * measured.interval_s
            or (
                measured.start_s % 21600 < 7200
                and (measured.is_irradiance or measured.signal = 'ac_power')
            )
        )
),

runs as (
    select
        *,
        start_s - interval_s * row_number() over (
            partition by series_id, is_trial order by start_s
        ) as run_id
    from (
        select * from real_gaps
        union all
        select * from trial_gaps
    ) as gaps
)

select
    series_id,
    day_id,
    start_s,
    is_trial,
    value as hidden_value,
    min(start_s) over gap - interval_s as before_s,
    max(start_s) over gap + interval_s as after_s
from runs
window gap as (partition by series_id, is_trial, run_id)
qualify {{ in_batch('day_id') }}
