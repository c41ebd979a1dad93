select
    plant_id,
    local_date,
    status,
    expected_kwh,
    actual_kwh,
    {{ tidy('expected_kwh - actual_kwh') }} as energy_lost_kwh,
    assessed_pct,
    reference_days
from {{ ref('int_balance') }}
