select
    plant_id,
    method,
    period,
    label,
    state,
    day_count
from {{ source('threshold_calibration', 'threshold_confusion') }}
