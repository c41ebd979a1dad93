{{ config(materialized='stale_days') }}

with units as (
    select units.* replace (coalesce(units.power_grid_id, units.grid_id) as grid_id)  -- noqa: RF02
    from {{ batch_of(ref('int_units')) }} as units
    {{ join_plant_of('units.day_id') }}
    where units.is_priced and (plants.has_contract or plants.plant_id in (
        select exclusions.plant_id from {{ source('settings', 'exclusions') }} as exclusions
    ))
),

daylight as (
    select daylight.* from {{ batch_of(ref('int_daylight')) }} as daylight
    semi join units using (day_id, grid_id)
),

modelled as (
    select
        daylight.day_id,
        daylight.grid_id,
        daylight.start_s,
        avg(greatest(model.value_raw, 0)) as model_kw
    from {{ with_series(intervals_of(ref('int_checked'))) }} as model
    inner join daylight on {{ overlap('model', 'daylight') }}
    where model.signal = 'model_power' and model.flag is null
    group by all
),

readings as (
    select readings.* from {{ ref('int_readings') }} as readings
    semi join units using (series_id, day_id)
),

-- Behind a meter, each inverter's event takes that inverter's part of it.
events as (
    select
        runs.day_id,
        runs.meter_id as device_id,
        daylight.grid_id,
        daylight.start_s,
        runs.device_id as run_device_id,
        runs.from_s as run_from_s,
        runs.state,
        least(runs.meter_part, 1) as part
    from {{ ref('int_event_runs') }} as runs
    inner join daylight
        on
            runs.day_id = daylight.day_id
            and daylight.start_s + daylight.interval_s // 2 between runs.from_s and runs.to_s - 1
    where
        {{ in_batch('runs.day_id') }} and runs.meter_id is not null
        and (runs.state != 'no_communication' or runs.device_id = runs.meter_id)
),

parts as (
    select * from events
    union all by name
    select
        units.day_id,
        units.device_id,
        daylight.grid_id,
        daylight.start_s,
        1 - coalesce(sum(events.part), 0) as part
    from units
    inner join daylight using (day_id, grid_id)
    left join events using (day_id, device_id, grid_id, start_s)
    group by all
    having coalesce(sum(events.part), 0) < 1
),

intervals as (
    select
        parts.*,
        daylight.is_excluded,
        daylight.is_above_threshold,
        daylight.interval_s / 3600 as hours,
        coalesce({{ is_among('units', 'daylight.curtailed_ids') }}, false) as is_at_limit,
        if(daylight.is_sunlit, hours * parts.part * units.share, 0) as sunlit_hours,
        -- The meter's energy comes from the parts that are not down.
        if(parts.state = 'down', 0, parts.part) as running_part,
        sum(running_part) over meter as all_running,
        hours * if(
            all_running > 0,
            readings.value * running_part / all_running,
            coalesce(readings.value, 0) * parts.part
        ) as energy_kwh,
        readings.fill_method is null and not plane.is_filled and energy_kwh is not null
        and coalesce(parts.state, '') != 'no_communication' as is_paired,
        hours * parts.part * units.dc_kw * coalesce(facing.poa, plane.poa) / 1000 as reference_kwh,
        coalesce(facing.temp_module, plane.temp_module) as temp_module,
        hours * parts.part * units.share * modelled.model_kw as model_kwh
    from parts
    inner join units using (day_id, device_id, grid_id)
    inner join daylight using (day_id, grid_id, start_s)
    left join readings using (series_id, day_id, start_s)
    left join modelled using (day_id, grid_id, start_s)
    left join {{ intervals_of(source('plane_conditions', 'plane')) }} as plane
        using (day_id, grid_id, start_s)
    left join {{ source('plane_conditions', 'array_planes') }} as facing
        using (day_id, grid_id, start_s, plane_id)
    window meter as (partition by parts.day_id, parts.device_id, parts.start_s)
)

select
    day_id,
    run_device_id,
    run_from_s,
    is_excluded,
    is_above_threshold,
    {% for name, value in {
        'sunlit_hours': 'sum(sunlit_hours)',
        'energy_kwh': 'sum(energy_kwh)',
        'paired_kwh': 'sum(energy_kwh) filter (is_paired and reference_kwh is not null)',
        'theoretical_kwh': 'sum(reference_kwh) filter (is_paired)',
        'corrected_paired_kwh':
            'sum(energy_kwh) filter (is_paired and reference_kwh + temp_module is not null)',
        'warmed_kwh': 'sum(reference_kwh) filter (is_paired and temp_module is not null)',
        'degree_kwh': 'sum(reference_kwh * temp_module) filter (is_paired)',
        'modelled_energy_kwh': 'sum(energy_kwh) filter (model_kwh is not null)',
        'model_kwh': 'sum(model_kwh) filter (energy_kwh is not null)'
    }.items() %}
        {{ tidy(value) }} as {{ name }},
    {% endfor %}
    is_at_limit
from intervals
group by all
