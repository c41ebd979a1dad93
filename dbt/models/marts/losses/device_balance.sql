select
    plant_id,
    device_id,
    local_date,
    min(reference) as reference,
    {{ tidy('sum(expected_kwh)') }} as expected_kwh,
    {{ tidy('sum(actual_kwh)') }} as actual_kwh,
    {{ tidy("if(device_id = 'plant', null, 100 * min(peer_ratio))", 3) }} as peer_ratio_pct,
    {{ tidy('sum(ceiling_kwh)') }} as ceiling_kwh
from {{ ref('int_device_balance') }}
where not is_withheld
group by plant_id, device_id, local_date
