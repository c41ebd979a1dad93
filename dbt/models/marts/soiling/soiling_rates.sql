with rates as (
    select
        *,
        'plant' as device_id
    from {{ source('soiling_fit', 'soiling_methods') }}
    union all by name
    select
        *,
        'robust' as method
    from {{ source('soiling_fit', 'soiling_inverters') }}
)

select
    plant_id,
    device_id,
    method,
    status,
    {{ tidy('soiling_rate_pct_per_day', 4) }} as soiling_rate_pct_per_day,
    {{ tidy('rate_low_pct_per_day', 4) }} as rate_low_pct_per_day,
    {{ tidy('rate_high_pct_per_day', 4) }} as rate_high_pct_per_day,
    day_count
from rates
