select
    plant_id,
    mrpa_rank,
    gate_feature,
    gate_direction,
    {{ tidy('gate_threshold', 10) }} as gate_threshold,
    failure_feature,
    failure_direction,
    {{ tidy('failure_threshold', 10) }} as failure_threshold,
    {{ tidy('calibration_f1') }} as calibration_f1,
    {{ tidy('calibration_accuracy') }} as calibration_accuracy,
    calibration_rank,
    {{ tidy('validation_f1') }} as validation_f1,
    {{ tidy('validation_accuracy') }} as validation_accuracy,
    validation_rank,
    {{ tidy('mrpa') }} as mrpa
from {{ source('threshold_calibration', 'threshold_pairs') }}
