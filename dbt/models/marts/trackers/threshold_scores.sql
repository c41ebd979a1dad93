select
    * replace (
        {{ tidy_each(['macro_f1', 'accuracy', 'accuracy_low', 'accuracy_high']) }}
    )
from {{ source('threshold_calibration', 'threshold_scores') }}
