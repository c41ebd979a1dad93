select
    plant_id,
    device_id,
    method,
    state,
    first_day,
    last_day,
    {{ tidy('duration_days') }} as duration_days,
    is_censored,
    undecided_days
from {{ source('reliability_fit', 'tracker_spells') }}
