select
    plant_id,
    timezone(plants.timezone, to_timestamp(exclusions.from_s)) as started_at_local,
    timezone(plants.timezone, to_timestamp(exclusions.to_s)) as ended_at_local,
    exclusions.reason
from {{ source('settings', 'exclusions') }} as exclusions
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
