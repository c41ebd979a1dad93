select
    * replace (
        {{ tidy_each(['gate_value', 'failure_value'], 10) }}
    )
from {{ source('threshold_calibration', 'threshold_days') }}
