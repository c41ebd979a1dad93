select
    orders.order_id,
    notes.* exclude (order_id, answered_at_utc),  -- noqa: RF02
    try_cast(notes.answered_at_utc as timestamp) as answered_at_utc
from {{ ref('work_orders') }} as orders
inner join {{ source('settings', 'order_notes') }} as notes using (plant_id)
where {{ is_answered_by('orders', 'notes') }}
