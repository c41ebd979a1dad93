{{ config(materialized='table') }}

{# The currents that a string can have. A box of unknown size is given the most strings. #}
{% set min_string_a = -2 %}
{% set max_string_a = 40 %}
{% set usual_strings = 25 %}
{% set max_strings = 250 %}
{# How far readings may pass a tracker's limit and a device's ratings. #}
{% set angle_margin_deg = 15 %}
{% set max_over_rating = 1.5 %}
{% set max_over_dc = 1.2 %}
{% set max_hour_rain_mm = 400 %}
{# The band within which a power is a meter's zero. #}
{% set rating_over_zero = 200 %}
{% set max_zero_share = 0.02 %}
{# Power above this share of the rating may be clipped. #}
{% set clipping_share = 0.97 %}
{# A logger that writes at uneven times skips rows as a habit, and not because it is down. #}
{% set uneven_gap_factor = 4 %}

-- The limits that are the same for every device. A steady reading within the band is a zero.
with limits (signal, fixed_lowest, fixed_highest, fixed_zero_band) as (
    values
    ('dc_current', null, null, 0.5),
    ('dc_voltage', -50, 2000, 50),
    ('temp_air', -70, 65, 0),
    ('temp_module', -70, 110, 0),
    ('temp_inverter', -70, 110, 0),
    ('wind_speed', 0, 96, 0.1),
    ('tracker_setpoint', -90, 90, 0),
    ('poa_rear', -50, 1500, 5),
    ('albedo', 0, 1, 0),
    ('soiling_ratio', 0.3, 1.1, 0)
),

logged as (
    select * from {{ source('raw', 'series') }} as logged  -- noqa: RF02
    left join {{ source('logger_corrections', 'series_roles') }} using (plant_id, series_id)
    -- Daily totals and codes take no part in quality control; see int_daily_totals and int_status.
    where logged.interval_s < 86400 and logged.signal != 'status'
),

series as (
    select
        * replace (
            case role
                when 'battery' then 'battery_discharge' when 'grid' then 'grid_power' else signal
            end as signal
        )
    from logged
    union all
    -- Each counter has a twin, under the negative id, for the power that its steps give. So has the
    -- load, where the array's power is only what the flows leave.
    select logged.* replace (-logged.series_id as series_id, 'ac_power' as signal)  -- noqa: RF02
    from logged
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where
        logged.signal = 'energy_counter'
        or logged.signal = 'load_power' and logged.device_id = 'plant' and plants.has_only_flows
),

-- A reading is held to the highest rating that its device ever had.
ratings as (
    select
        plant_id,
        device_id,
        max(dc_capacity_kw) as dc_capacity_kw,
        max(ac_capacity_kw) as ac_capacity_kw
    from {{ source('settings', 'ratings') }}
    group by plant_id, device_id
),

inverters as (
    select
        periods.*,
        devices.parent_id
    from {{ source('settings', 'ratings') }} as periods
    inner join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    where devices.kind = 'inverter'
),

-- A set-point is held against its station's rating: the most that its inverters had at one time.
stations as (
    select
        plant_id,
        parent_id as device_id,
        'power_setpoint' as signal,
        sum(others.ac_capacity_kw) as sum_ac_kw,
        sum(others.dc_capacity_kw) as sum_dc_kw
    from inverters
    inner join inverters as others using (plant_id, parent_id)
    where inverters.first_day between others.first_day and others.last_day
    group by plant_id, parent_id, inverters.device_id, inverters.first_day
    qualify
        row_number() over (partition by plant_id, parent_id order by sum_ac_kw desc, sum_dc_kw desc)
        = 1
),

described as (
    select
        series.*,
        plants.* exclude (plant_id, dc_capacity_kw, ac_capacity_kw),  -- noqa: RF02
        limits.* exclude (signal),
        devices.string_count,
        devices.parent_id,
        habits.deadband,
        habits.is_uneven,
        habits.plateau,
        draws.negative_kw as negative_draw_kw,
        draws.positive_kw as positive_draw_kw,
        case
            when series.device_id = 'plant' then 'plant'
            when devices.kind is not null then devices.kind
            when series.signal in ('ac_power', 'energy_counter', 'power_setpoint') then 'inverter'
        end as kind,
        coalesce(whole.ac_capacity_kw, whole.dc_capacity_kw) as plant_ac_kw,
        coalesce(whole.dc_capacity_kw, whole.ac_capacity_kw) as plant_dc_kw,
        if(series.device_id = 'plant', plant_dc_kw, ratings.dc_capacity_kw) as dc_kw,
        coalesce(
            ratings.ac_capacity_kw, dc_kw * coalesce(plant_ac_kw / plant_dc_kw, 1),
            stations.sum_ac_kw, stations.sum_dc_kw * plant_ac_kw / plant_dc_kw
        ) as ac_kw,
        -- A device of unknown rating is held to the plant's.
        coalesce(habits.rating_factor, 1) * if(
            series.signal = 'dc_power', coalesce(dc_kw, plant_dc_kw), coalesce(ac_kw, plant_ac_kw)
        ) as limit_kw,
        -- A hybrid inverter logs what its modules give, also beyond its AC rating.
        greatest({{ max_over_rating }} * limit_kw, {{ max_over_dc }} * dc_kw) as highest_kw
    from series
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    left join ratings using (plant_id, device_id)
    left join stations using (plant_id, device_id, signal)
    left join limits using (signal)
    inner join ratings as whole on series.plant_id = whole.plant_id and whole.device_id = 'plant'
    left join {{ source('logger_corrections', 'series_habits') }} as habits
        on abs(series.series_id) = habits.series_id
    left join {{ source('logger_corrections', 'night_draws') }} as draws
        on series.series_id = draws.series_id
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
    parent_id,
    ac_kw,
    limit_kw,
    highest_kw,
    deadband,
    plateau,
    positive_draw_kw,
    role,
    signal in {{ flow_signals() }} and role is null as is_flow,
    -- The battery whose power is part of this one: its own, or the plant's if it has all output.
    case
        when not has_battery_in_ac or signal != 'ac_power' or series_id < 0 then null
        when bool_or(signal like 'battery_%' and signal != 'battery_soc') over device then device_id
        when
            kind != 'inverter' and kind != 'station'
            or count(distinct device_id) filter (signal = 'ac_power') over peers = 1
            then 'plant'
    end as battery_id,
    signal in {{ irradiance_signals() }} as is_irradiance,
    signal in {{ sunlit_signals() }} as is_sunlit,
    case
        when signal in {{ flow_signals() }} or role is not null then -{{ max_kw() }}
        when signal in ('ac_power', 'dc_power')
            then -greatest(coalesce(limit_kw * standby_pct / 100, {{ max_kw() }}), negative_draw_kw)
        when
            signal = 'dc_current'
            then {{ min_string_a }} * coalesce(string_count, {{ usual_strings }})
        when signal in ('price', 'model_power') then null
        when signal = 'tracker_angle' then -coalesce(max_angle_deg, 90) - {{ angle_margin_deg }}
        else coalesce(fixed_lowest, 0)
    end::double as lowest,
    case
        when
            signal in ('ac_power', 'dc_power', 'model_power')
            then coalesce(highest_kw, {{ max_kw() }})
        -- Twice the short-circuit current of the largest modules.
        when
            signal = 'dc_current'
            then {{ max_string_a }} * coalesce(string_count, {{ max_strings }})
        -- Above the world records for a minute and for an hour.
        when signal = 'rain' then {{ max_hour_rain_mm }} * sqrt(interval_s / 3600)
        when signal = 'tracker_angle' then coalesce(max_angle_deg, 90) + {{ angle_margin_deg }}
        else fixed_highest
    end::double as highest,
    case
        when signal in ('rain', 'power_setpoint', 'energy_counter', 'price') then null
        when signal in ('tracker_setpoint', 'albedo', 'soiling_ratio', 'model_power') then null
        when signal in {{ flow_signals() }} or role is not null then null
        -- A fan holds an inverter's temperature, and many log it in whole degrees.
        when signal = 'temp_inverter' then null
        -- A tracker that moves in steps holds each angle for up to an hour.
        when signal = 'tracker_angle' and step_deg > 0 then null
        else greatest(frozen_samples, ceil(frozen_minutes * 60 / interval_s))
    end::integer as frozen_samples,
    case
        when
            signal in ('ac_power', 'dc_power')
            then greatest(
                coalesce(ac_kw, plant_ac_kw / 1000, 0) / {{ rating_over_zero }},
                -- A device that is down goes on drawing.
                least(coalesce(positive_draw_kw, 0), {{ max_zero_share }} * ac_kw)
            )
        else coalesce(fixed_zero_band, 0)
    end::double as zero_band,
    -- A steady value this large is clipping, or a tracker at its limit.
    case
        when signal in ('ac_power', 'dc_power') then {{ clipping_share }} * ac_kw
        when signal = 'tracker_angle' then max_angle_deg - 1
    end::double as ceiling,
    case
        when signal in ('rain', 'energy_counter', 'price', 'model_power') then 0
        when signal in {{ flow_signals() }} then 0
        else floor(
            max_gap_minutes * if(is_uneven, {{ uneven_gap_factor }}, 1) * 60 / interval_s
        )
    end::integer as max_gap_intervals
from described
window device as (partition by plant_id, device_id), peers as (partition by plant_id, kind)
