select
    * replace (
        {{ tidy_each([
            'stuck_angle_deg', 'stuck_azimuth_deg', 'stuck_pct', 'second_angle_deg',
            'second_azimuth_deg', 'second_pct', 'valid_hours'
        ]) }},
        {{ tidy('failure_log_odds', 2) }} as failure_log_odds,
        {{ tidy_each(['tracking_misfit_pct', 'stuck_misfit_pct', 'contrast_pct'], 3) }},
        coalesce(is_inferred, false) as is_inferred
    ),
    make_timestamp(stuck_from_s::bigint * 1000000) as stuck_from_utc,
    make_timestamp(stuck_to_s::bigint * 1000000) as stuck_to_utc
from {{ source('tracker_failures', 'tracker_days') }}
