select
    plant_id,
    task,
    feature,
    point,
    {{ tidy('threshold', 10) }} as threshold,
    {{ tidy('false_positive_rate') }} as false_positive_rate,
    {{ tidy('true_positive_rate') }} as true_positive_rate
from {{ source('threshold_calibration', 'threshold_roc') }}
