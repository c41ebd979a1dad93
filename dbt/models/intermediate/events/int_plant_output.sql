with power as (
    select * from {{ ref('int_unit_power') }}
),

meter_power as (
    select
        day_id,
        start_s,
        grid_id // 3600 as interval_s,
        sum(value) as meter_kw,
        bool_or(is_running) as is_running
    from power
    where kind in ('plant', 'meter')
    group by day_id, grid_id, start_s, kind
    having sum(share) > {{ whole_share() }}
    qualify kind = max(kind) over (partition by day_id)
),

inverter_power as (
    select
        day_id,
        grid_id,
        start_s,
        max(value / dc_kw) as best_load,
        coalesce(sum(value) filter (kind = 'inverter' and is_running), 0) as running_kw,
        coalesce(sum(share) filter (kind = 'inverter' and is_running), 0) as running_share
    from power
    group by day_id, grid_id, start_s
)

-- The meter may be logged at another interval than the inverters.
select
    daylight.day_id,
    daylight.grid_id,
    daylight.start_s,
    max(inverters.best_load) as best_load,
    coalesce(max(inverters.running_kw), 0) as running_kw,
    coalesce(max(inverters.running_share), 0) as running_share,
    avg(meter_power.meter_kw) as meter_kw,
    bool_or(meter_power.is_running) as is_meter_running,
    max(meter_power.interval_s) as meter_interval_s
from {{ ref('int_daylight') }} as daylight
semi join {{ batch_of(ref('int_units')) }} as units
    on daylight.day_id = units.day_id and daylight.grid_id = units.grid_id and units.is_suspect
left join inverter_power as inverters using (day_id, grid_id, start_s)
left join meter_power on {{ overlap('daylight', 'meter_power') }}
group by daylight.day_id, daylight.grid_id, daylight.start_s
