{{ config(materialized='stale_days', meta={'by_month': true}) }}

with days as (
    select
        days.* rename (day_id as own_day),  -- noqa: RF02
        plant.is_logged and (days.value_sum is not null or days.logged_count > 0) as has_value
    from {{ ref('int_series_daily') }} as days
    inner join {{ ref('int_weather_daily') }} as plant using (day_id)
    where {{ in_batch('days.day_id', 30) }} and {{ in_batch(month_id('days.day_id')) }}
)

select
    series_id,
    {{ month_id('own_day') }} as day_id,
    list_sort(list(own_day)) as day_ids,
    min(own_day) filter (has_value) as first_day,
    max(own_day) filter (has_value) as last_day,
    {% for name in [
        'reading', 'logged', 'conflict', 'out_of_range', 'frozen', 'filled', 'daylight',
        'daylight_valid'
    ] %}
        sum({{ name }}_count)::integer as {{ name }}_count,
    {% endfor %}
    count(*) filter (daylight_valid_count > 0) as measured_days,
    max(daylight_valid_count / nullif(daylight_count, 0)) as best_coverage,
    max(peak) as peak
from days
group by all
