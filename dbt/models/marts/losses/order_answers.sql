select
    orders.plant_id,
    orders.order_id,
    notes.line,
    notes.status,
    notes.note,
    try_cast(notes.answered_at_utc as timestamp) as answered_at_utc,
    notes.answered_by,
    notes.ticket
from {{ ref('work_orders') }} as orders
inner join {{ source('settings', 'order_notes') }} as notes using (plant_id)
where {{ is_answered_by('orders', 'notes') }}
