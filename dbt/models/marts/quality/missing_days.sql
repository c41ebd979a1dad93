select
    plant_id,
    device_id,
    signal,
    {{ local_date('min(day_id)') }} as first_day,
    {{ local_date('max(day_id)') }} as last_day,
    count(*)::integer as day_count
from {{ numbered_runs(
    ref('int_missing_days'), 'plant_id, device_id, signal', 'day_id',
    'day_id - lag(day_id) over by_time = 1'
) }}
group by plant_id, device_id, signal, run
