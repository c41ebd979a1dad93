select
    series.plant_id,
    series.device_id,
    series.signal,
    date_trunc('month', {{ local_date('days.day_id') }})::date as local_month,
    sum(days.reading_count)::bigint as interval_count,
    sum(days.logged_count)::bigint as logged_count,
    sum(days.conflict_count)::bigint as conflict_count,
    sum(days.out_of_range_count)::bigint as out_of_range_count,
    sum(days.frozen_count)::bigint as frozen_count,
    sum(days.filled_count)::bigint as filled_count,
    {{ tidy('100 * sum(days.daylight_valid_count) / nullif(sum(days.daylight_count), 0)') }}
        as coverage_pct,
    max(days.peak) as peak
from {{ ref('int_series_daily') }} as days
inner join {{ ref('stg_series') }} as series using (series_id)
group by all
