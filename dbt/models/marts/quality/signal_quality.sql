{# As in stg_sun. #}
{% set daylight_zenith_deg = 87 %}

with days as (
    select
        series.plant_id,
        series.device_id,
        series.signal,
        logged.*
    from {{ ref('int_series_daily') }} as logged
    inner join {{ ref('stg_series') }} as series using (series_id)

    union all by name

    select
        missing.* exclude (interval_s),  -- noqa: RF02
        86400 // missing.interval_s as reading_count,
        round(
            {{ hours_of_sun('missing.day_id', 'plants.latitude', daylight_zenith_deg) }}
            * 3600 / missing.interval_s
        )::integer as daylight_count,
        {% for name in ['logged', 'conflict', 'out_of_range', 'frozen', 'filled'] %}
            0 as {{ name }}_count,
        {% endfor %}
        0 as daylight_valid_count
    from {{ ref('int_missing_days') }} as missing
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where missing.interval_s < 86400
)

select
    days.plant_id,
    days.device_id,
    days.signal,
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
from days
group by all
