select
    plant_id,
    method,
    period,
    label,
    state,
    day_count
from {{ result('threshold_confusion') }}
