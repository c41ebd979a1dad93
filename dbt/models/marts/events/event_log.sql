select
    *,
    make_timestamp(from_s * 1000000) as started_at_utc,
    make_timestamp(to_s * 1000000) as ended_at_utc
from {{ source('settings', 'event_log') }}
