{# A day is rejected with this share of its readings, and frozen with the second. #}
{% set min_rejected_share = 0.5 %}
{% set min_frozen_share = 0.9 %}
{# More output than this shows that the sun shone. #}
{% set min_lit_kwh_per_kw = 0.5 %}
{# A pyranometer that never reads more than this is dark. #}
{% set dark_w_m2 = 5 %}
{# Only a day this clear can show that a tilted sensor is sound. #}
{% set min_bright_index = 0.7 %}
{# Dew, frost and snow pass within fewer days. #}
{% set days_to_confirm = 3 %}
{# A sensor that is off by less than this is dusty, which a warning covers. #}
{% set min_error = 0.12 %}

with series as (
    select * from {{ ref('stg_series') }}
    where
        series_id > 0 and is_flow is not true and role is null
        and signal not in ('power_setpoint', 'rain', 'energy_counter')
),

days as not materialized (
    select
        *,
        frozen_count + out_of_range_count
        > {{ min_rejected_share }} * least(logged_count, daylight_count)
        and frozen_count + out_of_range_count > daylight_valid_count as is_rejected
    from {{ ref('int_series_daily') }}
    where daylight_count > 0 and logged_count > 0
),

doubted as (
    select series_id from days
    where is_rejected
    union distinct
    select series_id from series
    where signal in ('ghi', 'dhi', 'poa')
),

checked as (
    select
        days.day_id,
        series.device_id,
        series.signal,
        case
            -- An angle that does not change is a stuck or stowed tracker's.
            when series.signal = 'tracker_angle' and days.frozen_count > days.out_of_range_count
                then null
            -- A coarse sensor can rest on one value for hours, but not all day.
            when days.is_rejected and days.frozen_count > days.out_of_range_count
                then if(
                    days.frozen_count >= {{ min_frozen_share }} * least(days.logged_count, if(
                        series.is_sunlit, days.daylight_count, days.reading_count
                    )),
                    'does not change',
                    null
                )
            -- Calm air is out of range too.
            when days.is_rejected and series.signal != 'wind_speed' then 'is out of range'
            when
                series.signal in ('ghi', 'dhi', 'poa')
                and days.peak < {{ dark_w_m2 }}
                and plant.energy_kwh > {{ min_lit_kwh_per_kw }} * plant.dc_capacity_kw
                then 'stays at zero in daylight'
        end as fault,
        days.daylight_valid_count > days.daylight_count / 2
        and (not series.is_irradiance or days.peak >= {{ dark_w_m2 }}) as is_sound
    from days
    semi join doubted using (series_id)
    inner join series using (series_id)
    left join {{ ref('int_plant_days') }} as plant using (day_id)
),

-- Under cloud a sensor that lies flat or reads low can pass, so only a bright day clears one.
tilted as (
    select
        day_id,
        sensors.device_id,
        'poa' as signal,
        min(case sensors.reason
            when 'no_variation' then 'does not follow the sun'
            when 'lies_flat' then 'is that of a sensor that lies flat'
            when 'stuck_tilted' then 'is that of a sensor at the wrong angle'
            when 'too_low' then 'is too low for the horizontal irradiance'
            when 'too_high' then 'is too high for the horizontal irradiance'
            when 'far_from_others' then 'is far from the other sensors'
        end) as fault,
        bool_and(sensors.reason = 'sound')
        and coalesce(min(plant.clear_sky_index) >= {{ min_bright_index }}, true) as is_sound
    from {{ source('plane_conditions', 'pyranometer_status') }} as sensors
    inner join {{ ref('int_plant_days') }} as plant using (day_id)
    group by all
),

evidence as (
    select * from checked
    union all by name
    select * from tilted
    union all by name
    select
        *,
        format('reads {:.0f}% of what the output and the clear sky show', 100 * gain) as fault
    from {{ source('sensor_check', 'unused_sensor_days') }}
    where verdict = 'bad' and abs(gain - 1) >= {{ min_error }}
),

verdicts as (
    select
        day_id,
        device_id,
        signal,
        -- What the day itself shows says more than the whole record's gain.
        coalesce(min(fault) filter (gain is null), min(fault)) as finding
    from evidence
    group by all
    having count(fault) > 0 or bool_and(is_sound)
)

select
    plants.plant_id,
    verdicts.device_id,
    verdicts.signal,
    'bad_sensor' as cause,
    {{ local_date('verdicts.day_id') }} as local_date,
    verdicts.finding is not null as is_faulty,
    {{ days_to_confirm }} as days_to_confirm,
    format('Its {} {}', verdicts.signal, verdicts.finding) as finding
from verdicts
{{ join_plant_of('verdicts.day_id') }}
-- No crew of this plant can mend a satellite, or another site's sensor.
where list_contains(plants.remote_signals, verdicts.signal) is not true
