select
    plant_id,
    method,
    period,
    label,
    state,
    day_count
from {{ source('results', 'threshold_confusion') }}
