select
    days.plant_id,
    days.local_date,
    string_agg(distinct exclusions.reason, '; ' order by exclusions.reason) as reason
from {{ ref('plant_daily') }} as days
inner join {{ source('settings', 'exclusions') }} as exclusions
    on
        days.plant_id = exclusions.plant_id
        and days.local_date between exclusions.date and coalesce(
            exclusions.end_date, exclusions.date
        )
group by days.plant_id, days.local_date
