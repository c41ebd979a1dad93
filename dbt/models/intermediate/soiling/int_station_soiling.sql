{# As in stg_series. #}
{% set min_ratio = 0.3 %}
{% set max_ratio = 1.1 %}

with stations as (
    select * from {{ ref('int_station_days') }}
    union all
    select
        day_id,
        amount as ratio
    from {{ ref('int_daily_totals') }}
    where quantity = 'soiling_ratio' and amount between {{ min_ratio }} and {{ max_ratio }}
)

select
    day_id,
    round(least(median(ratio), 1), 6) as station_ratio
from stations
group by day_id
