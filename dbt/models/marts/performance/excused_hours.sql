with shared as (
    select
        parts.plant_id,
        parts.day_id,
        parts.category,
        sum(parts.contract_hours * parts.excused_share * coalesce(units.share, 1)) as own_hours,
        own_hours / sum(own_hours) over (partition by parts.day_id) as share
    from {{ ref('int_event_parts') }} as parts
    left join {{ ref('int_unit_availability') }} as units using (day_id, device_id)
    where parts.is_stopped and coalesce(units.is_counted, true)
    group by parts.plant_id, parts.day_id, parts.category
    having own_hours > 0
)

-- The day's excused hours, shared among the categories of its stops.
select
    plant_id,
    {{ local_month('day_id') }} as local_month,
    shared.category,
    {{ tidy('sum(days.excused_hours * shared.share)', 3) }} as excused_hours
from shared
inner join {{ ref('int_availability') }} as days using (plant_id, day_id)
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
anti join {{ ref('excluded_days') }} as excluded
    on plants.plant_id = excluded.plant_id and {{ local_date('day_id') }} = excluded.local_date
where days.device_id = 'plant' and plants.has_contract
group by all
