select * from {{ source('threshold_calibration', 'threshold_confusion') }}
