select
    * exclude (stuck_angle_deg, stuck_azimuth_deg, stuck_pct) replace (
        {{ tidy_each(['gate_value', 'failure_value'], 10) }}
    )
from {{ source('threshold_calibration', 'threshold_days') }}
