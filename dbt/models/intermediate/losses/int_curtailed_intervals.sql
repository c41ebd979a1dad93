{# A controller errs by the rating over this, and holds output within these multiples of its aim. #}
{% set rating_over_slack = 200 %}
{% set min_setpoint_ratio = 0.98 %}
{% set max_setpoint_ratio = 1.05 %}
{# A set-point above this share of the rating limits nothing. #}
{% set max_setpoint_share = 0.99 %}
{# A limit that holds all day, at this share of the rating or more, is like clipping. #}
{% set min_standing_share = 0.6 %}

with logged as (
    select
        readings.day_id,
        series.device_id,
        series.grid_id,
        readings.start_s,
        readings.value as setpoint_kw,
        series.ac_kw
    from {{ ref('int_readings') }} as readings
    inner join {{ ref('stg_series') }} as series using (series_id)
    where series.signal = 'power_setpoint'
),

export_limits as (
    select
        days.day_id,
        'plant' as device_id,
        series.grid_id,
        plants.export_limit_kw as setpoint_kw,
        max(series.ac_kw) filter (series.kind = 'plant') as ac_kw
    from {{ ref('int_series_days') }} as days
    inner join {{ ref('stg_series') }} as series using (series_id)
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where {{ in_batch('days.day_id') }} and series.signal = 'ac_power' and setpoint_kw > 0
    group by days.day_id, series.grid_id, plants.export_limit_kw
    qualify series.grid_id = min(series.grid_id) over (partition by days.day_id)
),

limits as (
    select
        *,
        min(setpoint_kw) over whole_day = max(setpoint_kw) over whole_day
        and coalesce(setpoint_kw >= {{ min_standing_share }} * ac_kw, false) as is_standing
    from logged
    window whole_day as (partition by day_id, device_id)
    union all by name
    select
        export_limits.*,
        sun.start_s,
        true as is_standing
    from export_limits
    inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id)
),

setpoints as (
    select
        limits.*,
        grid_id // 3600 as interval_s,
        coalesce(limits.ac_kw, 0) / {{ rating_over_slack }} as slack_kw
    from limits
    inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id, start_s)
    -- Output held at the rating is clipping.
    where
        sun.is_daylight
        and limits.setpoint_kw < coalesce({{ max_setpoint_share }} * limits.ac_kw, 'inf')
),

output as (
    select
        readings.day_id,
        series.device_id,
        series.kind,
        series.interval_s,
        readings.start_s,
        readings.value
    from {{ ref('int_readings') }} as readings
    inner join {{ ref('stg_series') }} as series using (series_id)
    semi join setpoints using (day_id)
    where series.signal = 'ac_power' and readings.value is not null
),

-- The plant's set-point holds its meter, or else the sum of its inverters.
held_output as (
    select
        day_id,
        device_id,
        interval_s,
        start_s,
        value,
        false as is_sum
    from output
    union all
    select
        day_id,
        'plant' as device_id,
        interval_s,
        start_s,
        sum(value) as value,
        true as is_sum
    from output
    where kind != 'plant'
    group by day_id, interval_s, start_s, kind
)

select
    setpoints.day_id,
    setpoints.device_id,
    greatest(setpoints.start_s, held_output.start_s) as from_s,
    least(
        setpoints.start_s + setpoints.interval_s, held_output.start_s + held_output.interval_s
    ) as to_s,
    bool_and(setpoints.is_standing) as is_standing
from setpoints
inner join held_output
    on
        setpoints.day_id = held_output.day_id
        and setpoints.device_id = held_output.device_id
        and setpoints.start_s < held_output.start_s + held_output.interval_s
        and setpoints.start_s + setpoints.interval_s > held_output.start_s
-- Output far above a set-point was not limited by it either.
where
    held_output.value
    between {{ min_setpoint_ratio }} * setpoints.setpoint_kw - setpoints.slack_kw
    and {{ max_setpoint_ratio }} * setpoints.setpoint_kw + setpoints.slack_kw
group by all
