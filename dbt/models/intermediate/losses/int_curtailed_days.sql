with by_device as (
    select
        day_id,
        device_id,
        sum(to_s - from_s) / 60 as minutes,
        bool_and(is_standing) as is_standing
    from {{ ref('int_curtailed_intervals') }}
    group by all
)

select
    by_device.day_id,
    bool_and(by_device.is_standing) as is_standing
from by_device
{{ join_plant_of('by_device.day_id') }}
where by_device.minutes >= plants.curtailed_minutes
group by all
