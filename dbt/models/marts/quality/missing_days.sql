with days as (
    select
        *,
        day_id - row_number() over (partition by plant_id, device_id, signal order by day_id)
            as spell
    from {{ ref('int_missing_days') }}
)

select
    plant_id,
    device_id,
    signal,
    {{ local_date('min(day_id)') }} as first_day,
    {{ local_date('max(day_id)') }} as last_day,
    count(*)::integer as day_count
from days
group by plant_id, device_id, signal, spell
