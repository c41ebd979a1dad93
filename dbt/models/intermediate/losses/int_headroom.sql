{{ config(materialized='view') }}

with stopped as (
    select stops.day_id from {{ ref('int_stops') }} as stops
    where {{ in_batch('stops.day_id') }} and stops.state = 'down'
),

output as (
    select
        readings.day_id,
        series.plant_id,
        series.grid_id,
        series.kind,
        readings.start_s,
        sum(readings.value) as power_kw
    from {{ ref('int_readings') }} as readings
    inner join {{ ref('stg_series') }} as series using (series_id)
    semi join stopped using (day_id)
    where series.signal = 'ac_power' and series.kind in ('plant', 'inverter')
    group by all
),

setpoints as (
    select
        readings.day_id,
        readings.start_s,
        series.interval_s,
        readings.value as setpoint_kw
    from {{ ref('int_readings') }} as readings
    inner join {{ ref('stg_series') }} as series using (series_id)
    where series.signal = 'power_setpoint' and series.device_id = 'plant'
)

select
    output.day_id,
    output.grid_id,
    output.start_s,
    greatest(
        least(min(setpoints.setpoint_kw), max(plants.export_limit_kw), 'inf')
        - arg_max(output.power_kw, output.kind),
        0
    ) as headroom_kw
from output
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join setpoints
    on
        output.day_id = setpoints.day_id
        and output.start_s - setpoints.start_s between 0 and setpoints.interval_s - 1
where output.power_kw is not null
group by output.day_id, output.grid_id, output.start_s
