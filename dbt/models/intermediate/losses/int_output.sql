with units as (
    select * replace (coalesce(power_grid_id, grid_id) as grid_id)
    from {{ ref('int_units') }}
    where {{ in_batch('day_id') }} and is_priced
),

readings as (
    select readings.* from {{ ref('int_readings') }} as readings
    semi join units using (series_id, day_id)
),

-- A stopped inverter is also a share of the plant's meter.
stops as (
    select
        *,
        unnest(if(kind = 'inverter' and state = 'down', [device_id, 'plant'], [device_id]))
            as meter_id
    from {{ batch_of(ref('int_stops')) }}
),

stopped as (
    select
        daylight.day_id,
        daylight.grid_id,
        daylight.start_s,
        stops.meter_id as device_id,
        sum(if(stops.meter_id = stops.device_id, 1, stops.share)) filter (stops.state = 'down')
            as down_share,
        bool_or(stops.state = 'limited') as is_told,
        bool_or(stops.state = 'no_communication') as is_silent
    from stops
    inner join {{ batch_of(ref('int_daylight')) }} as daylight
        on
            stops.day_id = daylight.day_id
            and daylight.start_s + daylight.interval_s // 2
            between stops.start_s and stops.start_s + stops.interval_s - 1
    group by all
)

select
    units.day_id,
    units.device_id,
    daylight.grid_id,
    daylight.start_s,
    round(least(coalesce(stopped.down_share, 0), 1), 9) as down_share,
    {% for name, ids in {'is_at_limit': 'curtailed_ids', 'has_setpoint': 'setpoint_ids'}.items() %}
        coalesce({{ is_among('units', 'daylight.' ~ ids) }}, false) as {{ name }},
    {% endfor %}
    coalesce(stopped.is_told, false) as is_told,
    exists(
        select 1 from {{ source('tracker_stow', 'stow_spans') }} as stow
        where
            stow.day_id = units.day_id
            and (stow.device_id = units.device_id or stow.device_id = 'plant' and stow.share > 0.5)
            and (daylight.start_s < stow.to_s or stow.is_until_dusk)
            and (daylight.start_s + daylight.interval_s > stow.from_s or stow.is_from_dawn)
    ) as is_stowed,
    case
        when stopped.is_silent and readings.value <= units.zero_band then null
        when stopped.down_share > {{ whole_share() }} then coalesce(readings.value, 0)
        else readings.value
    end as power_kw
from units
inner join {{ batch_of(ref('int_daylight')) }} as daylight using (day_id, grid_id)
left join readings using (series_id, day_id, start_s)
left join stopped using (day_id, grid_id, start_s, device_id)
where power_kw is not null
