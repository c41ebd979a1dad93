select
    plant_id,
    device_id,
    local_date,
    state,
    learned_state,
    label_free_state,
    {{ tidy('gate_value', 10) }} as gate_value,
    {{ tidy('failure_value', 10) }} as failure_value,
    label,
    period,
    held_out_state
from {{ source('threshold_calibration', 'threshold_days') }}
