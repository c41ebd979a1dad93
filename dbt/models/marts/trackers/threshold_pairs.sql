select
    * replace (
        {{ tidy_each(['gate_threshold', 'failure_threshold'], 10) }},
        {{ tidy_each([
            'calibration_f1', 'calibration_accuracy', 'validation_f1', 'validation_accuracy', 'mrpa'
        ]) }}
    )
from {{ source('threshold_calibration', 'threshold_pairs') }}
