{{ config(materialized='table') }}

with days as (
    select
        power_days.*,
        series.plant_id,
        series.device_id,
        series.kind
    from {{ ref('int_power_daily') }} as power_days
    inner join {{ ref('stg_series') }} as series using (series_id)
    where series.kind in ('plant', 'inverter', 'station', 'meter')
),

-- The most that ever reported on one day, so that a replaced inverter does not count twice.
fleet_sizes as (
    select
        plant_id,
        kind,
        max(device_count) as device_count
    from (
        select
            plant_id,
            kind,
            count(*) as device_count
        from days
        where energy_kwh is not null
        group by plant_id, kind, day_id
        union all
        select
            plant_id,
            kind,
            count(*) as device_count
        from {{ source('settings', 'devices') }}
        where kind != 'meter'
        group by plant_id, kind
    ) as counts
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
            select fleet_sizes.device_count from fleet_sizes
            where fleet_sizes.plant_id = boxes.plant_id and fleet_sizes.kind = 'inverter'
        )
)

select
    days.*,
    {{ meter_rank('days.kind', 'detail') }} as detail_rank,
    coalesce(fleet_sizes.device_count, 1) as fleet_size,
    coalesce(
        devices.dc_capacity_kw,
        plants.dc_capacity_kw * coalesce(string_shares.share, 1 / fleet_size)
    ) as dc_capacity_kw,
    devices.dc_capacity_kw is null and fleet_size > 1 as is_capacity_assumed
from days
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
left join fleet_sizes on days.plant_id = fleet_sizes.plant_id and days.kind = fleet_sizes.kind
left join string_shares
    on days.plant_id = string_shares.plant_id and days.device_id = string_shares.device_id
