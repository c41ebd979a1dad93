with days as (
    select
        plant_id,
        local_date
    from {{ ref('plant_daily') }}
    union distinct
    select
        plant_id,
        local_date
    from {{ ref('availability_daily') }}
    where device_id = 'plant'
)

select
    days.plant_id,
    days.local_date,
    string_agg(distinct exclusions.reason, '; ' order by exclusions.reason) as reason
from days
inner join {{ ref('exclusions') }} as exclusions
    on
        days.plant_id = exclusions.plant_id
        and days.local_date >= exclusions.started_at_local
        and days.local_date + time '23:59' <= exclusions.ended_at_local
group by days.plant_id, days.local_date
