select
    plant_id,
    device_id,
    local_date,
    state,
    method,
    reason,
    {{ tidy('stuck_angle_deg') }} as stuck_angle_deg,
    {{ tidy('stuck_azimuth_deg') }} as stuck_azimuth_deg,
    {{ tidy('stuck_pct') }} as stuck_pct,
    {{ tidy('valid_hours') }} as valid_hours,
    {{ tidy('tracking_misfit_pct') }} as tracking_misfit_pct,
    {{ tidy('stuck_misfit_pct') }} as stuck_misfit_pct,
    {{ tidy('contrast_pct') }} as contrast_pct
from {{ source('results', 'tracker_days') }}
