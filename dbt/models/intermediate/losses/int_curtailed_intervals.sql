{{ config(materialized='stale_days') }}

{# A controller errs by the rating over this, and holds output within these multiples of its aim. #}
{% set rating_over_slack = 200 %}
{% set min_setpoint_ratio = 0.98 %}
{% set max_setpoint_ratio = 1.05 %}
{# Beside a load that is not logged, an export limit holds output up to this share of the rating. #}
{% set max_blind_share = 0.95 %}

with setpoints as (
    select
        *,
        -- One that follows a load keeps as much again in hand.
        coalesce(ac_kw, 0) / {{ rating_over_slack }} * if(not is_blind, 2, 1) as slack_kw
    from {{ ref('int_limits') }}
    where {{ in_batch('day_id') }} and is_daylight
),

-- The set-point of a plant or a station holds its meter, or else the sum of its inverters.
held_output as (
    select
        readings.day_id,
        above.device_id,
        series.interval_s,
        readings.start_s,
        sum(readings.value) as value
    from {{ ref('int_readings') }} as readings
    inner join {{ ref('stg_series') }} as series using (series_id)
    semi join setpoints using (day_id)
    cross join
        unnest(list_distinct([series.device_id, series.parent_id, 'plant'])) as above (device_id)
    where series.signal = 'ac_power' and readings.value is not null
    group by readings.day_id, above.device_id, series.interval_s, readings.start_s, series.kind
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
    on setpoints.device_id = held_output.device_id and {{ overlap('setpoints', 'held_output') }}
-- Output far above a set-point was not limited by it either.
where
    held_output.value
    between {{ min_setpoint_ratio }} * setpoints.setpoint_kw - setpoints.slack_kw
    and greatest(
        {{ max_setpoint_ratio }} * setpoints.setpoint_kw + setpoints.slack_kw,
        if(setpoints.is_blind, {{ max_blind_share }} * setpoints.ac_kw, null)
    )
group by all
