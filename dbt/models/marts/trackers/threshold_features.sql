select
    plant_id,
    task,
    feature,
    direction,
    {{ tidy('threshold', 10) }} as threshold,
    {{ tidy('f1') }} as f1,
    {{ tidy('auc') }} as auc,
    f1_rank,
    is_shortlisted,
    is_chosen,
    {{ tidy('applied_threshold', 10) }} as applied_threshold
from {{ source('threshold_calibration', 'threshold_features') }}
