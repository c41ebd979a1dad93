select
    * replace (
        {{ tidy('threshold', 10) }} as threshold,
        {{ tidy_each(['false_positive_rate', 'true_positive_rate']) }}
    )
from {{ source('threshold_calibration', 'threshold_roc') }}
