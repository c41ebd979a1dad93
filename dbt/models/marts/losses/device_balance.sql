select
    days.*,
    {{ tidy("if(device_id = 'plant', null, 100 * states.peer_ratio)", 3) }} as peer_ratio_pct
from {{ ref('int_device_balance') }} as days
left join {{ source('device_shortfalls', 'device_states') }} as states using (day_id, device_id)
