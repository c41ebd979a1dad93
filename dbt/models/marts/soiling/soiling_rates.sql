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
    * replace (
        {{ tidy_each([
            'soiling_rate_pct_per_day', 'rate_low_pct_per_day', 'rate_high_pct_per_day'
        ], 4) }}
    )
from rates
