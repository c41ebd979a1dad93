select
    days.plant_id,
    days.device_id,
    {{ local_date('days.day_id') }} as local_date,
    {{ tidy_each(['days.sunlit_hours', 'days.down_hours'], 3) }},
    {{ tidy('days.silent_hours', 3) }} as no_communication_hours,
    {{ tidy("if(days.device_id = 'plant', plant_days.energy_kwh, metered.energy_kwh)") }}
        as energy_kwh,
    case
        when no_communication_hours = sunlit_hours then null
        when booked.day_id is not null or days.down_hours = 0
            then {{ tidy('coalesce(losses.outage_kwh, 0)', 3) }}
    end as energy_lost_kwh,
    if(
        days.sunlit_hours - days.silent_hours > 1e-6,
        {{ tidy('100 - 100 * days.down_hours / (days.sunlit_hours - days.silent_hours)', 3) }},
        null
    ) as time_availability_pct,
    if(
        days.known_weight > 1e-6,
        {{ tidy('100 - 100 * days.down_weight / days.known_weight', 3) }},
        null
    ) as irradiance_availability_pct
from {{ ref('int_availability') }} as days
left join {{ ref('int_plant_days') }} as plant_days using (day_id)
left join {{ ref('int_device_days') }} as metered using (day_id, device_id)
left join {{ ref('int_plant_balance') }} as booked using (day_id)
left join {{ ref('int_stop_losses') }} as losses using (day_id, device_id)
