select * from {{ ref('int_clock_months') }}
