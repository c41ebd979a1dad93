select
    * replace (
        {{ tidy_each(['threshold', 'applied_threshold'], 10) }},
        {{ tidy_each(['f1', 'auc']) }}
    )
from {{ source('threshold_calibration', 'threshold_features') }}
