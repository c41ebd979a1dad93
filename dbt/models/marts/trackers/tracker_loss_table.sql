select
    days.plant_id,
    {{ local_date('days.day_id') }} as local_date,
    losses.angle_deg,
    {{ tidy('losses.loss_pct', 4) }} as loss_pct,
    skies.clear_sky_index,
    skies.afternoon_excess
from {{ source('stuck_angle_losses', 'tracker_loss_table') }} as losses
inner join {{ source('stuck_angle_losses', 'tracker_sky_days') }} as skies using (day_id)
inner join {{ ref('int_plant_days') }} as days using (day_id)
