select * replace ({{ tidy('loss_pct', 4) }} as loss_pct)  -- noqa: RF02
from {{ with_date(source('stuck_angle_losses', 'tracker_loss_table')) }}
inner join {{ source('stuck_angle_losses', 'tracker_sky_days') }} using (day_id)
semi join {{ ref('int_plant_days') }} using (day_id)
