{{ config(materialized='table') }}

{# A daily total is held against the day's light only if this much of that was measured. #}
{% set min_irradiance_coverage = 0.95 %}

with metered as (
    select
        power_days.*,
        series.plant_id,
        series.device_id,
        series.kind
    from {{ ref('int_power_daily') }} as power_days
    inner join {{ ref('stg_series') }} as series using (series_id)
    where series.kind in ('plant', 'inverter', 'station', 'meter')
),

-- Daily totals stand in on the days without finer readings.
totals as (
    select
        totals.plant_id,
        totals.device_id,
        totals.day_id,
        totals.amount as energy_kwh,
        0 as filled_kwh,
        1 as coverage,
        true as is_daily_total,
        if(weather.irradiance_coverage >= {{ min_irradiance_coverage }}, weather.poa_kwh_m2, null)
            as paired_kwh_m2,
        if(paired_kwh_m2 is null, null, totals.amount) as paired_kwh,
        if(totals.device_id = 'plant', 'plant', coalesce(devices.kind, 'inverter')) as kind
    from {{ ref('int_daily_totals') }} as totals
    left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    left join {{ ref('int_weather_days') }} as weather using (day_id)
    anti join metered on totals.day_id = metered.day_id and metered.energy_kwh is not null
    where totals.quantity = 'ac_power' and totals.amount is not null
),

days as (
    select
        metered.*,
        false as is_daily_total
    from metered
    anti join totals using (day_id)
    union all by name
    select * from totals
    where kind in ('plant', 'inverter', 'station', 'meter')
),

rated as (
    select
        days.*,
        own.dc_capacity_kw as own_kw,
        whole.dc_capacity_kw as plant_kw,
        whole.first_day as period_id,
        coalesce(off_duty.is_replaced or not off_duty.is_handover, false) as is_off_duty
    from days
    {{ join_rating('own', 'days', 'days.device_id') }}
    {{ join_rating('whole', 'days', "'plant'") }}
    left join {{ source('settings', 'devices') }} as devices
        on days.plant_id = devices.plant_id and days.device_id = devices.device_id
    left join {{ source('logger_corrections', 'off_duty_days') }} as off_duty
        on days.day_id = off_duty.day_id and days.device_id = off_duty.device_id
    -- A logger may go on writing zeros for a device that was taken out.
    where
        days.energy_kwh > 0
        or (own.device_id is not null or devices.device_id is null) and off_duty.day_id is null
),

fleets as (
    select
        plant_id,
        period_id,
        kind,
        count(*) as device_count
    from rated
    where energy_kwh is not null and not is_off_duty
    group by plant_id, period_id, kind, day_id
    union all
    select
        listed.plant_id,
        whole.first_day as period_id,
        listed.kind,
        count(*) as device_count
    from {{ source('settings', 'ratings') }} as listed
    inner join {{ source('settings', 'ratings') }} as whole using (plant_id)
    anti join {{ source('logger_corrections', 'off_duty_days') }} as gone
        on
            (listed.plant_id, listed.device_id) = (gone.plant_id, gone.device_id)
            and gone.is_replaced
    where
        whole.device_id = 'plant'
        and whole.first_day between listed.first_day and listed.last_day
        and listed.kind != 'meter'
    group by all
),

-- The most that reported on one day of the period, so that a replaced inverter counts once.
fleet_sizes as (
    select * replace (max(device_count) as device_count) from fleets
    group by all
),

-- Without a rating, a device's share of the plant follows from its strings, if all are listed.
string_shares as (
    select
        boxes.plant_id,
        boxes.parent_id as device_id,
        sum(boxes.string_count) / sum(sum(boxes.string_count)) over (partition by boxes.plant_id)
            as share
    from {{ source('settings', 'devices') }} as boxes
    where boxes.kind = 'string_box'
    group by boxes.plant_id, boxes.parent_id
    qualify
        bool_and(count(boxes.string_count) = count(*)) over (partition by boxes.plant_id)
        and count(*) over (partition by boxes.plant_id) = (
            select max(fleet_sizes.device_count) from fleet_sizes
            where fleet_sizes.plant_id = boxes.plant_id and fleet_sizes.kind = 'inverter'
        )
)

select
    rated.* exclude (own_kw, plant_kw, period_id, is_off_duty),  -- noqa: RF02
    {{ meter_rank('rated.kind', 'detail') }} as detail_rank,
    coalesce(fleet_sizes.device_count, 1) as fleet_size,
    coalesce(rated.own_kw, rated.plant_kw * coalesce(string_shares.share, 1 / fleet_size))
        as dc_capacity_kw,
    rated.own_kw is null and fleet_size > 1 as is_capacity_assumed
from rated
left join fleet_sizes using (plant_id, period_id, kind)
left join string_shares using (plant_id, device_id)
