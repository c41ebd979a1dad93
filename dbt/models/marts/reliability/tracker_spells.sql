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
from {{ result('tracker_spells') }}
