with seen as (
    select
        units.day_id,
        unnest([
            if(units.kind = 'inverter', units.device_id, null), if(units.is_counted, 'plant', null)
        ]) as device_id
    from {{ ref('int_unit_availability') }} as units
    semi join {{ ref('int_plant_days') }} using (day_id)
),

-- Daily totals alone give no availability, so there is none to be missing.
assessed as (
    select
        plant_id,
        device_id,
        min(day_id) as first_day
    from {{ with_date('seen') }}
    group by all
),

calendar as (
    select
        plant_id,
        device_id,
        {{ each_day('spans.first_day', 'spans.last_day') }} as day_id
    from {{ ref('int_service_spans') }} as spans
    semi join assessed using (plant_id, device_id)
    where spans.signal = 'ac_power' and device_id != 'plant'
    union all
    select
        plant_id,
        assessed.device_id,
        {{ each_day('min(assessed.first_day)', 'max(spans.last_day)') }} as day_id
    from assessed
    inner join {{ ref('int_service_spans') }} as spans using (plant_id)
    where assessed.device_id = 'plant'
    group by plant_id, assessed.device_id
),

totals as (
    select
        day_id,
        unnest([device_id, 'plant']) as device_id
    from {{ ref('int_device_days') }}
    where is_daily_total
),

silent as (
    select
        calendar.day_id,
        calendar.device_id,
        coalesce(lit.sunlit_hours, {{ hours_of_sun('calendar.day_id', 'plants.latitude') }})
            as sunlit_hours,
        coalesce(own.dc_capacity_kw, own.ac_capacity_kw) as size_kw
    from calendar
    anti join seen using (day_id, device_id)
    anti join totals using (day_id, device_id)
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join {{ ref('int_sunlit_days') }} as lit on calendar.day_id = lit.day_id and lit.is_best
    {{ join_rating('own', 'calendar', 'calendar.device_id') }}
)

select
    * exclude (size_kw),
    if(
        bool_and(size_kw is not null) filter (device_id != 'plant') over (partition by day_id),
        size_kw,
        1
    ) as share
from silent
where sunlit_hours > 0
