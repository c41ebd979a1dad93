select
    plant_id,
    method,
    period,
    day_count,
    {{ tidy('macro_f1') }} as macro_f1,
    {{ tidy('accuracy') }} as accuracy,
    {{ tidy('accuracy_low') }} as accuracy_low,
    {{ tidy('accuracy_high') }} as accuracy_high
from {{ source('threshold_calibration', 'threshold_scores') }}
