select
    series_id,
    days.day_id,
    days.grid_id,
    series.device_id,
    days.daylight_valid_count + days.frozen_count as daylight_logged_count,
    days.frozen_count > days.daylight_valid_count as is_frozen
from {{ ref('int_series_daily') }} as days
inner join {{ ref('stg_series') }} as series using (series_id)
where {{ in_batch('days.day_id') }}
-- An unlisted device with AC power of its own is an inverter, and its current is no box's.
qualify series.signal = 'dc_current' and coalesce(
    series.kind = 'string_box',
    not bool_or(series.signal = 'ac_power') over (partition by days.day_id, series.device_id)
)
