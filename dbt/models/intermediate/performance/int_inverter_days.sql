with logged as (
    select
        *,
        paired_kwh_m2 * dc_capacity_kw as theoretical_kwh,
        corrected_kwh_m2 * dc_capacity_kw as corrected_theoretical_kwh
    from {{ ref('int_device_days') }}
    where kind = 'inverter'
),

inverters as (
    select
        plant_id,
        device_id,
        bool_or(is_capacity_assumed) as is_capacity_assumed
    from logged
    group by all
),

days as (
    select * from logged
    union all by name
    select
        missing.plant_id,
        missing.device_id,
        missing.day_id,
        0 as coverage,
        inverters.is_capacity_assumed
    from {{ ref('int_missing_days') }} as missing
    inner join inverters using (plant_id, device_id)
    where missing.signal = 'ac_power'
)

select days.* replace (coalesce(days.energy_kwh, counted.energy_kwh) as energy_kwh)  -- noqa: RF02
from days
left join {{ ref('int_counted_days') }} as counted using (device_id, day_id)
semi join {{ ref('int_plant_days') }} using (day_id)
