select
    plant_id,
    device_id,
    local_date,
    reference,
    expected_kwh,
    actual_kwh,
    {{ tidy("if(device_id = 'plant', null, 100 * peer_ratio)", 3) }} as peer_ratio_pct,
    ceiling_kwh
from {{ ref('int_device_balance') }}
