with series as (
    select * from {{ source('raw', 'series') }}
    union all
    -- Each counter has a twin, under the negative id, for the power that its steps give.
    select * replace (-series_id as series_id, 'ac_power' as signal)
    from {{ source('raw', 'series') }}
    where signal = 'energy_counter'
),

described as (
    select
        series.*,
        plants.* exclude (plant_id, dc_capacity_kw, ac_capacity_kw),  -- noqa: RF02
        devices.string_count,
        case
            when series.device_id = 'plant' then 'plant'
            when devices.kind is not null then devices.kind
            when series.signal in ('ac_power', 'energy_counter', 'power_setpoint') then 'inverter'
        end as kind,
        coalesce(plants.ac_capacity_kw, plants.dc_capacity_kw) as plant_ac_kw,
        coalesce(plants.dc_capacity_kw, plants.ac_capacity_kw) as plant_dc_kw,
        if(series.device_id = 'plant', plant_dc_kw, devices.dc_capacity_kw) as dc_kw,
        coalesce(devices.ac_capacity_kw, dc_kw * coalesce(plant_ac_kw / plant_dc_kw, 1)) as ac_kw,
        -- A device of unknown rating is held to the plant's.
        if(
            series.signal = 'dc_power', coalesce(dc_kw, plant_dc_kw), coalesce(ac_kw, plant_ac_kw)
        ) as limit_kw
    from series
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
)

select
    series_id,
    plant_key,
    plant_id,
    device_id,
    signal,
    kind,
    interval_s,
    phase_s,
    interval_s * 3600 + phase_s as grid_id,
    ac_kw,
    limit_kw,
    signal in {{ irradiance_signals() }} as is_irradiance,
    signal in {{ sunlit_signals() }} as is_sunlit,
    case
        when signal in ('ac_power', 'dc_power')
            then -coalesce(limit_kw * standby_pct / 100, {{ most_kw() }})
        when signal = 'dc_current' then -2 * coalesce(string_count, 25)
        when signal = 'dc_voltage' then -50
        when signal in ('temp_air', 'temp_module') then -70
        when signal = 'tracker_angle' then -coalesce(max_angle_deg, 90) - 15
        else 0
    end::double as lowest,
    case
        when signal in ('ac_power', 'dc_power') then coalesce(1.5 * limit_kw, {{ most_kw() }})
        -- Twice the short-circuit current of the largest modules.
        when signal = 'dc_current' then 40 * coalesce(string_count, 250)
        when signal = 'dc_voltage' then 2000
        when signal = 'temp_air' then 65
        when signal = 'temp_module' then 110
        when signal = 'wind_speed' then 96
        -- Above the world records for a minute and for an hour.
        when signal = 'rain' then 400 * sqrt(interval_s / 3600)
        when signal = 'tracker_angle' then coalesce(max_angle_deg, 90) + 15
    end::double as highest,
    case
        when signal in ('rain', 'power_setpoint', 'energy_counter') then null
        -- A tracker that moves in steps holds each angle for up to an hour.
        when signal = 'tracker_angle' and step_deg > 0 then null
        else greatest(frozen_samples, ceil(frozen_minutes * 60 / interval_s))
    end::integer as frozen_samples,
    -- A steady value this small is a sensor's zero.
    case
        when signal in ('ac_power', 'dc_power') then coalesce(ac_kw, plant_ac_kw / 1000, 0) / 200
        when signal = 'dc_current' then 0.5
        when signal = 'dc_voltage' then 50
        when signal = 'wind_speed' then 0.1
        else 0
    end::double as zero_band,
    -- A steady value this large is clipping, or a tracker at its limit.
    case
        when signal in ('ac_power', 'dc_power') then 0.97 * ac_kw
        when signal = 'tracker_angle' then max_angle_deg - 1
    end::double as ceiling,
    case
        when signal in ('rain', 'energy_counter') then 0
        else floor(max_gap_minutes * 60 / interval_s)
    end::integer as max_gap_intervals
from described
