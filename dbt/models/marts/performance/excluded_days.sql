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
inner join {{ source('settings', 'exclusions') }} as exclusions
    on
        days.plant_id = exclusions.plant_id
        and days.local_date between exclusions.date and coalesce(
            exclusions.end_date, exclusions.date
        )
group by days.plant_id, days.local_date
