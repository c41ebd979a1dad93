with metered_losses as (
    select
        day_id,
        meter_id as device_id,
        outage as outage_kwh
    from {{ ref('int_device_balance') }}
),

losses as (
    select
        day_id,
        sum(outage_kwh) as outage_kwh
    from metered_losses
    group by day_id
),

-- An inverter under snow is ready to run.
ready as (
    select
        units.* replace (  -- noqa: RF02
            if(snow.day_id is null, units.down_hours, 0) as down_hours,
            if(snow.day_id is null, units.down_weight, 0) as down_weight
        )
    from {{ ref('int_unit_availability') }} as units
    left join metered_losses using (day_id, device_id)
    left join {{ ref('int_snow_days') }} as snow
        on
            units.day_id = snow.day_id
            and if(metered_losses.day_id is null, 'plant', units.device_id) = snow.device_id
),

units as (
    select
        *,
        down_weight * share
        / nullif(sum(down_weight * share) over (partition by day_id, kind), 0) as outage_share
    from ready
),

silent as (
    select * from {{ ref('int_silent_days') }}
),

present as (
    select
        day_id,
        count(*) as unit_count
    from units
    where is_counted and kind = 'inverter'
    group by day_id
),

-- The share of the inverters that no row speaks for. One that another has replaced is not missed.
absent as (
    select
        day_id,
        1 - present.unit_count / least(
            present.unit_count + count(distinct silent.device_id),
            greatest(max(metered.fleet_size), present.unit_count)
        ) as share
    from silent
    inner join present using (day_id)
    inner join {{ ref('int_device_days') }} as metered using (day_id)
    where metered.kind = 'inverter'
    group by day_id, present.unit_count
),

seen_days as (
    select
        units.day_id,
        units.device_id,
        units.sunlit_hours,
        units.down_hours,
        units.silent_hours,
        units.down_weight,
        units.known_weight,
        -- An inverter without a meter of its own bears its share of the plant's loss.
        case
            when units.down_hours = 0 then 0
            else coalesce(own.outage_kwh, losses.outage_kwh * units.outage_share)
        end as lost_kwh
    from units
    left join metered_losses as own using (day_id, device_id)
    left join losses using (day_id)
    where units.kind = 'inverter'

    union all by name

    select
        units.day_id,
        'plant' as device_id,
        {% for name in [
            'sunlit_hours', 'down_hours', 'silent_hours', 'down_weight', 'known_weight'
        ] %}
            sum(units.{{ name }} * units.share) / sum(units.share) as {{ name }},
        {% endfor %}
        coalesce(max(losses.outage_kwh), if(max(units.down_hours) = 0, 0, null)) as lost_kwh
    from units
    left join losses using (day_id)
    where units.is_counted
    group by units.day_id
),

days as (
    select
        seen.* replace (  -- noqa: RF02
            seen.down_hours * (1 - coalesce(absent.share, 0)) as down_hours,
            seen.silent_hours + (seen.sunlit_hours - seen.silent_hours) * coalesce(absent.share, 0)
                as silent_hours
        )
    from seen_days as seen
    semi join {{ ref('int_plant_days') }} using (day_id)
    left join absent on seen.day_id = absent.day_id and seen.device_id = 'plant'

    union all by name

    select
        *,
        0 as down_hours,
        sunlit_hours as silent_hours
    from silent
)

select
    plants.plant_id,
    days.device_id,
    {{ local_date('days.day_id') }} as local_date,
    {{ tidy('days.sunlit_hours', 3) }} as sunlit_hours,
    {{ tidy('days.down_hours', 3) }} as down_hours,
    {{ tidy('days.silent_hours', 3) }} as no_communication_hours,
    {{ tidy("if(days.device_id = 'plant', plant_days.energy_kwh, metered.energy_kwh)") }}
        as energy_kwh,
    if(no_communication_hours = sunlit_hours, null, {{ tidy('days.lost_kwh', 3) }})
        as energy_lost_kwh,
    if(
        days.sunlit_hours - days.silent_hours > 1e-6,
        {{ tidy('100 - 100 * days.down_hours / (days.sunlit_hours - days.silent_hours)', 3) }},
        null
    ) as time_availability_pct,
    if(
        days.known_weight > 1e-6,
        {{ tidy('100 - 100 * days.down_weight / days.known_weight', 3) }},
        null
    ) as energy_availability_pct
from days
inner join {{ source('settings', 'plants') }} as plants
    on {{ plant_key('days.day_id') }} = plants.plant_key
left join {{ ref('int_plant_days') }} as plant_days using (day_id)
left join {{ ref('int_device_days') }} as metered using (day_id, device_id)
