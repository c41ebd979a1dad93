{# As in stg_sun. #}
{% set daylight_zenith_deg = 87 %}

with parts as (
    select * from {{ with_series(ref('int_series_months')) }}
    union all by name
    select
        missing.*,
        86400 // missing.interval_s as reading_count,
        round(
            {{ hours_of_sun('missing.day_id', 'plants.latitude', daylight_zenith_deg) }}
            * 3600 / missing.interval_s
        )::integer as daylight_count,
        0 as daylight_valid_count
    from {{ ref('int_missing_days') }} as missing
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where missing.interval_s < 86400
)

select
    plant_id,
    device_id,
    signal,
    {{ local_month('day_id') }} as local_month,
    sum(reading_count)::bigint as interval_count,
    {% for name in ['logged', 'conflict', 'out_of_range', 'frozen', 'filled'] %}
        coalesce(sum({{ name }}_count), 0)::bigint as {{ name }}_count,
    {% endfor %}
    {{ tidy('100 * sum(daylight_valid_count) / nullif(sum(daylight_count), 0)') }} as coverage_pct,
    max(peak) as peak
from parts
group by all
