{{ config(materialized='stale_days') }}

{% set max_soc = 1.05 %}
{% set names = {
    'battery_power': 'battery_kw', 'battery_charge': 'charge_kw',
    'battery_discharge': 'discharge_kw', 'grid_power': 'grid_kw', 'grid_export': 'export_kw',
    'grid_import': 'import_kw', 'load_power': 'load_kw', 'battery_soc': 'soc'
} %}

-- Each reading is offered to the hours around it, which spares a join of whole days.
with offered as (
    select
        *,
        unnest([-1, 0, 1]) + from_s // 3600 as near_hour
    from {{ ref('int_flow_spans') }}
    where
        {{ in_batch('day_id') }}
        and if(signal = 'battery_soc', power_kw between 0 and {{ max_soc }}, true)
        and abs(power_kw) < {{ max_kw() }}
),

-- Before its first reading, a battery was not there.
devices as (
    select
        series.plant_id,
        owners.device_id,
        min(days.day_id) as installed_day,
        list(distinct series.signal) filter (days.day_id is not null) as battery_signals
    from {{ ref('stg_series') }} as series
    cross join unnest([series.device_id, 'plant']) as owners (device_id)
    left join {{ source('raw', 'series_days') }} as days
        on
            series.series_id = days.series_id
            and series.signal like 'battery%' and days.value_count > 0
    where series.is_flow
    group by all
),

grids as (
    select
        sun.day_id,
        sun.grid_id,
        sun.start_s,
        sun.is_night,
        plants.has_battery,
        plants.has_only_flows,
        if(plants.export_limit_kw = 0, 0, null) as barred_kw,
        devices.device_id,
        devices.battery_signals,
        coalesce(sun.day_id >= devices.installed_day, false) as is_battery_installed,
        (
            select not bool_or(sun.day_id between listed.first_day and listed.last_day)
            from {{ source('settings', 'ratings') }} as listed
            where listed.plant_id = devices.plant_id and listed.device_id = devices.device_id
        ) is true as is_off_duty
    from {{ intervals_of(ref('stg_sun')) }} as sun
    {{ join_plant_of('sun.day_id') }}
    inner join devices using (plant_id)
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

-- The plant has its own signal, or else the sum of its devices'. A silent battery leaves that open.
summed as (
    select
        {% for signal, name in names.items() %}
            coalesce({{ name }}, if(
                is_whole and bool_or(
                    {{ name }} is null and list_contains(battery_signals, '{{ signal }}')
                    and is_battery_installed and not is_off_duty and not is_whole
                ) over moment is not true,
                {{ 'avg' if name == 'soc' else 'sum' }}({{ name }}) over moment,
                null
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
    is_battery_installed,
    {{ tidy('coalesce(own_battery_kw, own_discharge_kw - own_charge_kw, '
        ~ 'if(has_battery, null, 0))') }} as battery_kw,
    {{ tidy('coalesce(own_grid_kw, coalesce(own_export_kw, barred_kw) - own_import_kw)') }}
        as grid_kw,
    {% for name in ['charge_kw', 'discharge_kw', 'export_kw', 'import_kw', 'load_kw'] %}
        {{ tidy('own_' ~ name) }} as {{ name }},
    {% endfor %}
    {{ tidy('own_soc') }} as soc
from summed
