select
    * replace ({{ tidy_each(['off_hours', 'stuck_angle_deg']) }}),
    make_timestamp(stuck_from_s::bigint * 1000000) as stuck_from_utc,
    make_timestamp(stuck_to_s::bigint * 1000000) as stuck_to_utc
from {{ with_date(source('logged_angles', 'tracker_angle_days')) }}
