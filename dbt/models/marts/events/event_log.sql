select
    log.plant_id,
    log.line,
    log.device_id,
    log.category,
    make_timestamp(log.from_s * 1000000) as started_at_utc,
    make_timestamp(log.to_s * 1000000) as ended_at_utc
from {{ source('settings', 'event_log') }} as log
