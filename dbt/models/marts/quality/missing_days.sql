select
    plant_id,
    device_id,
    signal,
    {{ first_and_last_day('day_id') }},
    count(*)::integer as day_count
from {{ numbered_runs(
    ref('int_missing_days'), 'plant_id, device_id, signal', 'day_id',
    'day_id - lag(day_id) over by_time = 1'
) }}
group by plant_id, device_id, signal, run
