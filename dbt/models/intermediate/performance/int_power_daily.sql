{{ config(materialized='stale_days') }}

with intervals as (
    select
        readings.series_id,
        readings.day_id,
        readings.role = 'hybrid' as is_hybrid,
        readings.value * readings.interval_s / 3600 as energy_kwh,
        coalesce(facing.poa, plane.poa) / 1000 * readings.interval_s / 3600 as poa_kwh_m2,
        poa_kwh_m2 * coalesce(facing.temperature_factor, plane.temperature_factor)
            as corrected_kwh_m2,
        coalesce(facing.rear_gain, plane.rear_gain) / 1000 * readings.interval_s / 3600
            as rear_kwh_m2,
        plane.is_ground_known,
        plane.is_temp_modelled,
        readings.fill_method is not null as is_filled,
        readings.is_daylight,
        prices.price_per_kwh,
        plane.poa < plants.min_irradiance_w_m2 as is_dim,
        -- Filled values count towards energy, but a ratio of them would only repeat the filling.
        energy_kwh + poa_kwh_m2 is not null
        and readings.fill_method is null
        and not plane.is_filled as is_paired
    from {{ with_series_and_sun(ref('int_readings')) }} as readings
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join {{ ref('int_prices') }} as prices using (day_id, grid_id, start_s)
    left join {{ intervals_of(source('plane_conditions', 'plane')) }} as plane
        using (day_id, grid_id, start_s)
    {{ join_rating('own', 'readings', 'readings.device_id') }}
    left join {{ source('plane_conditions', 'array_planes') }} as facing
        using (day_id, grid_id, start_s, plane_id)
    where readings.signal = 'ac_power'
)

select
    series_id,
    day_id,
    -- Zeros from the night alone say nothing about a day that had daylight.
    if(
        bool_or(is_daylight and energy_kwh is not null) or not bool_or(is_daylight),
        if(bool_or(is_hybrid), greatest(sum(energy_kwh), 0), sum(energy_kwh)),
        null
    ) as energy_kwh,
    coalesce(sum(energy_kwh) filter (is_filled), 0) as filled_kwh,
    sum(energy_kwh) filter (price_per_kwh is not null) as priced_kwh,
    sum(energy_kwh * price_per_kwh) as priced_revenue,
    sum(energy_kwh) filter (is_dim) as dim_kwh,
    count_if(is_daylight and energy_kwh is not null and not is_filled)
    / nullif(count_if(is_daylight), 0) as coverage,
    sum(energy_kwh) filter (is_paired) as paired_kwh,
    sum(poa_kwh_m2) filter (is_paired) as paired_kwh_m2,
    sum(energy_kwh) filter (is_paired and is_ground_known) as bifacial_paired_kwh,
    sum(poa_kwh_m2 + rear_kwh_m2) filter (is_paired and is_ground_known) as bifacial_kwh_m2,
    sum(energy_kwh) filter (is_paired and corrected_kwh_m2 is not null) as corrected_paired_kwh,
    sum(corrected_kwh_m2) filter (is_paired) as corrected_kwh_m2,
    bool_or(is_temp_modelled) filter (is_paired and is_daylight) as is_temp_modelled
from intervals
group by series_id, day_id
