select
    plant_id,
    left(md5(to_json([
        plant_id, device_id, category, from_s::varchar, (stop_number is null)::varchar
    ])), 12) as event_id,
    device_id,
    make_timestamp(from_s * 1000000) as started_at_utc,
    make_timestamp(end_s * 1000000) as ended_at_utc,
    started_at_local,
    ended_at_local,
    is_open,
    category,
    origin,
    code,
    nullif(note, '') as note,
    {{ tidy('sunlit_hours', 3) }} as sunlit_hours,
    {{ tidy('stopped_hours', 3) }} as stopped_hours,
    {{ tidy('lost_kwh') }} as energy_lost_kwh,
    {{ tidy('revenue_lost') }} as revenue_lost,
    currency,
    recorded_by,
    try_cast(recorded_at_utc as timestamp) as recorded_at_utc
from {{ ref('int_events') }}
