{{ config(materialized='stale_days') }}

select
    series_id,
    day_id,
    grid_id,
    device_id,
    daylight_valid_count + frozen_count as daylight_logged_count,
    frozen_count > daylight_valid_count as is_frozen
from {{ with_series(batch_of(ref('int_series_daily'))) }}
-- An unlisted device with AC power of its own is an inverter, and its current is no box's.
qualify signal = 'dc_current' and coalesce(
    kind = 'string_box', not bool_or(signal = 'ac_power') over (partition by day_id, device_id)
)
