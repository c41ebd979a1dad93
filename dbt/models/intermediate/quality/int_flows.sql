{# A column of amounts is a counter if it falls at most once a day, and then below this share. #}
{% set reset_share = 0.2 %}
{% set max_soc = 1.05 %}

{% set names = {
    'battery_power': 'battery_kw', 'battery_charge': 'charge_kw',
    'battery_discharge': 'discharge_kw', 'grid_power': 'grid_kw', 'grid_export': 'export_kw',
    'grid_import': 'import_kw', 'load_power': 'load_kw', 'battery_soc': 'soc'
} %}

with series as (
    select
        series.*,
        list_contains(plants.amount_signals, series.signal) as is_amount
    from {{ ref('stg_series') }} as series
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where series.is_flow
),

logged as (
    select
        readings.series_id,
        readings.day_id,
        readings.start_s,
        round(avg(readings.value), 9) as value
    from {{ ref('stg_readings') }} as readings
    semi join series using (series_id)
    where abs(readings.value) < 1e15
    group by all
),

steps as (
    select
        logged.*,
        series.* exclude (series_id),  -- noqa: RF02
        lag(logged.value) over by_time as last_value,
        logged.start_s - lag(logged.start_s) over by_time = series.interval_s as is_next,
        coalesce(
            lag(logged.day_id) over by_time = logged.day_id
            and logged.value < last_value and logged.value > {{ reset_share }} * last_value,
            false
        ) as has_dipped
    from logged
    inner join series using (series_id)
    window by_time as (partition by logged.series_id order by logged.start_s)
),

-- Each reading is offered to the hours around it, which spares a join of whole days.
powers as (
    select
        day_id,
        device_id,
        signal,
        start_s as from_s,
        start_s + interval_s as to_s,
        is_amount and signal not in ('battery_power', 'grid_power')
        and count(*) filter (value < last_value) over its_day <= 1
        and not bool_or(has_dipped) over near_days
        -- It holds its total into the night, where a single burst of power does not.
        and arg_max(value, start_s, 2) over its_day != [0, 0] as is_counter,
        case
            when not is_counter then value
            when is_next then if(value < last_value, value, value - last_value)
        end as power_kw
    from steps
    window
        its_day as (partition by series_id, day_id),
        near_days as (
            partition by series_id order by day_id range between 1 preceding and 1 following
        )
),

offered as (
    select
        *,
        unnest([-1, 0, 1]) + from_s // 3600 as near_hour
    from powers
    where
        {{ in_batch('day_id') }}
        and if(signal = 'battery_soc', power_kw between 0 and {{ max_soc }}, true)
        and abs(power_kw) < {{ max_kw() }}
),

devices as (
    select distinct
        plant_id,
        unnest([device_id, 'plant']) as device_id
    from series
),

grids as (
    select
        sun.day_id,
        sun.grid_id,
        sun.start_s,
        sun.is_night,
        plants.has_battery,
        plants.has_only_flows,
        devices.device_id
    from {{ ref('stg_sun') }} as sun
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('sun.day_id') }} = plants.plant_key
    inner join devices using (plant_id)
    where {{ in_batch('sun.day_id') }}
),

by_device as (
    select
        grids.*,
        {% for signal, name in names.items() %}
            avg(offered.power_kw) filter (offered.signal = '{{ signal }}') as {{ name }},
        {% endfor %}
        grids.device_id = 'plant' as is_whole
    from grids
    left join offered
        on
            grids.day_id = offered.day_id
            and grids.device_id = offered.device_id
            and grids.start_s // 3600 = offered.near_hour
            and grids.start_s < offered.to_s
            and grids.start_s + grids.grid_id // 3600 > offered.from_s
    group by all
),

-- The plant has its own signal, or else the sum of its devices'.
summed as (
    select
        {% for name in names.values() %}
            coalesce({{ name }}, if(
                is_whole, {{ 'avg' if name == 'soc' else 'sum' }}({{ name }}) over moment, null
            )) as own_{{ name }},
        {% endfor %}
        *
    from by_device
    window moment as (partition by day_id, grid_id, start_s)
)

select
    day_id,
    grid_id,
    start_s,
    device_id,
    is_night,
    has_only_flows,
    {{ tidy('coalesce(own_battery_kw, own_discharge_kw - own_charge_kw, '
        ~ 'if(has_battery, null, 0))') }} as battery_kw,
    {{ tidy('coalesce(own_grid_kw, own_export_kw - own_import_kw)') }} as grid_kw,
    {% for name in ['charge_kw', 'discharge_kw', 'export_kw', 'import_kw', 'load_kw'] %}
        {{ tidy('own_' ~ name) }} as {{ name }},
    {% endfor %}
    {{ tidy('own_soc') }} as soc
from summed
