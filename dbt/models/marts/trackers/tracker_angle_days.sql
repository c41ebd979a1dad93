select
    plants.plant_id,
    days.device_id,
    {{ local_date('days.day_id') }} as local_date,
    days.state,
    {{ tidy('days.off_hours') }} as off_hours,
    {{ tidy('days.stuck_angle_deg') }} as stuck_angle_deg,
    make_timestamp(days.stuck_from_s::bigint * 1000000) as stuck_from_utc,
    make_timestamp(days.stuck_to_s::bigint * 1000000) as stuck_to_utc
from {{ source('logged_angles', 'tracker_angle_days') }} as days
{{ join_plant_of('days.day_id') }}
