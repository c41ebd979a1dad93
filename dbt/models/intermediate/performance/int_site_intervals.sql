{{ config(materialized='stale_days') }}

{# A battery is at rest below the plant's rating over this. #}
{% set rating_over_slack = 200 %}
{# From this state of charge on, a battery takes less than it is offered. #}
{% set full_soc = 0.95 %}
{# Charging at this share of the day's highest, more than once, is at the battery's own limit. #}
{% set at_highest = 0.99 %}
{# A controller may aim this share of the rating under its limit, which shows after this long. #}
{% set max_margin = 0.05 %}
{% set min_held_s = 5400 %}

with flows as (
    select
        *,
        soc - lag(soc) over by_time as soc_step,
        lag(battery_kw) over by_time as last_battery_kw,
        lead(battery_kw) over by_time as next_battery_kw
    from {{ ref('int_flows') }}
    where {{ in_batch('day_id', 1) }} and device_id = 'plant'
    window by_time as (partition by {{ plant_key('day_id') }}, grid_id order by start_s)
),

levels as (
    select
        readings.day_id,
        readings.grid_id,
        readings.start_s,
        readings.kind,
        count(readings.value) < count(*) as is_partial,
        sum(readings.value) as pv_kw
    from {{ with_series(ref('int_readings')) }} as readings
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where plants.has_flows and readings.signal = 'ac_power'
    group by all
),

arrays as (
    select
        day_id,
        grid_id,
        start_s,
        bool_and(is_partial) as is_partial,
        arg_min(pv_kw, (is_partial, {{ meter_rank('kind', 'energy') }})) as pv_kw
    from levels
    where pv_kw is not null
    group by all
),

-- Array + battery = load + grid, which gives the one that is not logged.
balanced as (
    select
        plants.plant_id,
        flows.* exclude (battery_kw, grid_kw, load_kw),  -- noqa: RF02
        if(flows.is_night, 0, arrays.pv_kw) as array_kw,
        arrays.is_partial and not flows.is_night as is_partial,
        flows.load_kw as logged_load_kw,
        plants.export_limit_kw,
        coalesce(plants.ac_capacity_kw, plants.dc_capacity_kw, 0) as rated_kw,
        rated_kw / {{ rating_over_slack }} as slack_kw,
        coalesce(flows.battery_kw, flows.load_kw + flows.grid_kw - array_kw) as battery_kw,
        coalesce(flows.grid_kw, array_kw + flows.battery_kw - flows.load_kw) as grid_kw,
        coalesce(flows.load_kw, array_kw + flows.battery_kw - flows.grid_kw) as load_kw
    from flows
    {{ join_plant_of('flows.day_id') }}
    left join arrays using (day_id, grid_id, start_s)
    where {{ in_batch('flows.day_id') }}
),

charging as (
    select
        *,
        battery_kw <= {{ at_highest }} * min(battery_kw) over its_day as is_highest,
        max(grid_kw) over its_day as top_kw
    from balanced
    window its_day as (partition by day_id, grid_id)
),

buffered as (
    select
        *,
        if(
            top_kw < export_limit_kw - slack_kw
            and top_kw > export_limit_kw - {{ max_margin }} * rated_kw
            and count_if(grid_kw > top_kw - slack_kw and array_kw > slack_kw) over its_day
            * (grid_id // 3600) >= {{ min_held_s }},
            top_kw,
            export_limit_kw
        ) as aim_kw,
        -- While the battery can take or give less, the grid's limit does not reach the array.
        coalesce(
            battery_kw > slack_kw
            or battery_kw < -slack_kw
            and coalesce(next_battery_kw < -slack_kw, true)
            and coalesce(soc < {{ full_soc }}, true)
            and not (is_highest and count_if(is_highest) over its_day > 1),
            false
        ) as is_buffered
    from charging
    window its_day as (partition by day_id, grid_id)
)

select
    plant_id,
    day_id,
    grid_id,
    start_s,
    grid_id // 3600 / 3600 as hours,
    is_night,
    is_partial,
    logged_load_kw,
    soc,
    soc_step,
    least(battery_kw, last_battery_kw) > slack_kw and last_battery_kw is not null
        as is_discharging,
    {% for name, value in {
        'pv_kw': 'array_kw',
        'battery_kw': 'battery_kw',
        'grid_kw': 'grid_kw',
        'load_kw': 'load_kw',
        'charge_kw': 'coalesce(charge_kw, (abs(battery_kw) - battery_kw) / 2)',
        'discharge_kw': 'coalesce(discharge_kw, (abs(battery_kw) + battery_kw) / 2)',
        'export_kw': 'coalesce(export_kw, (abs(grid_kw) + grid_kw) / 2)',
        'import_kw': 'coalesce(import_kw, (abs(grid_kw) - grid_kw) / 2)',
        'unmet_kw': 'greatest(load_kw - array_kw, 0)',
        'limit_kw': 'if(is_buffered, null, array_kw + aim_kw - grid_kw)'
    }.items() %}
        {{ tidy(value) }} as {{ name }},
    {% endfor %}
    grid_kw >= aim_kw - slack_kw and not is_buffered and array_kw > slack_kw
        as is_held
from buffered
