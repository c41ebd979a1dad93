{{ config(materialized='view') }}

{# One value for this long in the dark is no measurement. #}
{% set min_night_s = 7200 %}

with power as not materialized (
    select
        checked.*,
        series.interval_s,
        series.zero_band,
        sun.is_night,
        sun.is_daylight
    from {{ ref('int_checked') }} as checked
    inner join {{ ref('stg_series') }} as series using (series_id)
    inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id, start_s)
    where
        {{ in_batch('checked.day_id', 1) }}
        and series.signal in ('ac_power', 'dc_power')
        and checked.value_raw > 0
        and coalesce(checked.flag, 'frozen') = 'frozen'
),

night_values as (
    select
        series_id,
        value_raw
    from power
    where is_night
    group by series_id, value_raw
    having sum(interval_s) >= {{ min_night_s }}
),

runs as (
    select
        power.*,
        power.start_s - power.interval_s * row_number() over (
            partition by power.series_id, power.value_raw order by power.start_s
        ) as run_id
    from power
    semi join night_values using (series_id, value_raw)
)

select
    runs.series_id,
    runs.day_id,
    runs.start_s,
    if(runs.is_daylight, 'frozen', 'night') as flag,
    if(runs.is_daylight, null, 0) as value
from runs
window run as (partition by runs.series_id, runs.value_raw, runs.run_id)
qualify
    {{ in_batch('runs.day_id') }}
    and sum(if(runs.is_night, runs.interval_s, 0)) over run >= {{ min_night_s }}
    and (runs.is_night or runs.start_s > min(runs.start_s) over run)
    -- By day, a meter's zero shows a real outage.
    and not (runs.is_daylight and runs.value_raw <= runs.zero_band)
