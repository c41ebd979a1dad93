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

steady_values as (
    select distinct * from steady_blocks
),

runs as (
    select
        candidates.*,
        candidates.start_s - candidates.interval_s * row_number() over (
            partition by candidates.series_id, candidates.value_raw order by candidates.start_s
        ) as run_id
    from candidates
    inner join steady_values using (series_id, value_raw)
),

long_runs as (
    select
        runs.*,
        series.signal in ('ac_power', 'dc_power') as is_power,
        series.device_id,
        series.ac_kw
    from runs
    inner join {{ ref('stg_series') }} as series using (series_id)
    qualify
        count(*) over (partition by runs.series_id, runs.value_raw, runs.run_id)
        >= runs.frozen_samples
),

setpoints as (
    select
        readings.*,
        series.device_id,
        series.ac_kw
    from readings
    inner join {{ ref('stg_series') }} as series using (series_id)
    where series.signal = 'power_setpoint'
),

-- Output that sits on a set-point, its own or its share of the plant's, is curtailed.
held as (
    select
        long_runs.series_id,
        long_runs.start_s
    from long_runs
    inner join setpoints
        on
            long_runs.day_id = setpoints.day_id
            and setpoints.device_id in (long_runs.device_id, 'plant')
            and long_runs.start_s + long_runs.interval_s // 2
            between setpoints.start_s and setpoints.start_s + setpoints.interval_s
    where long_runs.is_power and coalesce(
        long_runs.value_raw / setpoints.value_raw * if(
            long_runs.device_id = setpoints.device_id, 1, setpoints.ac_kw / long_runs.ac_kw
        ) between 0.93 and 1.07,
        setpoints.value_raw < 0.99 * setpoints.ac_kw
    )
),

unrated_days as (
    select distinct
        series_id,
        day_id
    from long_runs
    where is_power and ac_kw is null
),

-- Without a rating, clipping shows as a run at the peak of a day that has other values too.
clipped as (
    select
        readings.series_id,
        readings.day_id,
        max(readings.value_raw) as value_raw
    from readings
    inner join unrated_days using (series_id, day_id)
    where readings.flag is null
    group by all
    having min(readings.value_raw) < max(readings.value_raw)
),

frozen as (
    select
        long_runs.series_id,
        long_runs.start_s,
        'frozen' as flag
    from long_runs
    anti join held using (series_id, start_s)
    anti join clipped using (series_id, day_id, value_raw)
)

select
    readings.series_id,
    readings.day_id,
    readings.start_s,
    readings.value_raw,
    coalesce(readings.flag, frozen.flag) as flag
from readings
left join frozen using (series_id, start_s)
where {{ in_batch('readings.day_id') }}
