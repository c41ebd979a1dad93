{#
    The physically possible limits of Long and Dutton (BSRN, 2002): a factor and an offset in W/m2.
#}
{% set solar_constant_w_m2 = 1367 %}
{% set ghi_factor = 1.5 %}
{% set ghi_offset = 100 %}
{% set dhi_factor = 0.95 %}
{% set dhi_offset = 50 %}
{% set zenith_exponent = 1.2 %}
{# Thermopiles read a few watts below zero at night; -999 is something else. #}
{% set min_night_w_m2 = -50 %}
{# By day, less wind than this is a stalled anemometer. #}
{% set min_wind_m_s = 0.1 %}

with sun as (
    select
        *,
        {{ solar_constant_w_m2 }} * (
            1 + 0.033 * cos(2 * pi() * dayofyear({{ local_date('day_id') }}) / 365.25)
        ) as top_of_air,
        -- In twilight the middle says little, so the interval's highest sun sets the limit.
        top_of_air
        * pow(
            greatest(cos(radians(if(is_daylight, zenith, least_zenith))), 0), {{ zenith_exponent }}
        )
            as reach
    from {{ intervals_of(ref('stg_sun'), 1) }}
),

batteries as (
    select
        series.series_id,
        flows.start_s,
        flows.battery_kw,
        flows.is_night
    from {{ ref('int_flows') }} as flows
    inner join {{ ref('stg_series') }} as series
        on
            {{ plant_key('flows.day_id') }} = series.plant_key
            and flows.grid_id = series.grid_id
            and flows.device_id = series.battery_id
    where {{ in_batch('flows.day_id', 1) }} and flows.is_battery_installed
),

intervals as not materialized (
    select
        logged.* exclude (value_raw),  -- noqa: RF02
        scales.day_id is not null and scales.factor is null as is_scale_unknown,
        if(mends.quality is null or logged.is_conflict, logged.value_raw, mends.value) as mended,
        if(scales.factor is null, mended, round(mended / scales.factor, 10)) as scaled,
        -- The array's own power is what a hybrid inverter gives beyond its battery.
        case
            when batteries.series_id is null then scaled
            when scaled - batteries.battery_kw is null then null
            when batteries.is_night then 0
            else round(greatest(scaled - batteries.battery_kw, 0), 9)
        end as value_raw
    from {{ ref('int_intervals') }} as logged
    left join {{ ref('stg_mended_readings') }} as mends using (series_id, start_s)
    left join {{ source('logger_corrections', 'scale_days') }} as scales using (series_id, day_id)
    left join batteries using (series_id, start_s)
)

select
    intervals.series_id,
    intervals.day_id,
    intervals.start_s,
    intervals.value_raw,
    case
        when intervals.is_conflict then 'conflict'
        when intervals.value_raw is null then 'missing'
        when intervals.is_scale_unknown then 'wrong_unit'
        when series.is_irradiance
            then case
                when intervals.value_raw = 0 then null
                when sun.is_night then 'night'
                when intervals.value_raw between {{ min_night_w_m2 }} and 0 and not sun.is_daylight
                    then 'night'
                when
                    intervals.value_raw not between 0 and case series.signal
                        when 'ghi' then {{ ghi_factor }} * sun.reach + {{ ghi_offset }}
                        when 'dhi' then {{ dhi_factor }} * sun.reach + {{ dhi_offset }}
                        when 'dni' then sun.top_of_air
                        else {{ ghi_factor }} * sun.top_of_air
                    end
                    then 'out_of_range'
            end
        when intervals.value_raw < series.lowest or intervals.value_raw > series.highest
            then 'out_of_range'
        when
            sun.is_night
            and intervals.value_raw > 0
            and intervals.value_raw <= series.positive_draw_kw
            then 'night'
        -- What a battery takes from the grid, it gives back later. What a load takes is gone.
        when series.role = 'hybrid' then null
        when series.role = 'net' then if(intervals.value_raw < 0, 'night', null)
        when series.is_sunlit
            then if(intervals.value_raw < 0 and not sun.is_daylight, 'night', null)
        when
            series.signal = 'wind_speed'
            and intervals.value_raw < {{ min_wind_m_s }}
            and sun.is_daylight
            then 'out_of_range'
    end as flag,
    series.interval_s,
    case
        when intervals.value_raw <= series.zero_band and series.is_sunlit then null
        when abs(intervals.value_raw) <= series.zero_band then null
        when abs(intervals.value_raw) >= series.ceiling then null
        when intervals.value_raw = series.plateau then null
        -- Trackers park for the night.
        when not sun.is_daylight and series.signal = 'tracker_angle' then null
        else series.frozen_samples
    end as frozen_samples
from intervals
inner join {{ ref('stg_series') }} as series using (series_id)
inner join sun using (day_id, grid_id, start_s)
