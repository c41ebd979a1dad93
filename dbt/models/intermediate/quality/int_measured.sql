{{ config(materialized='view') }}

select
    series_id,
    day_id,
    start_s,
    value_raw,
    case
        when flag is null then value_raw
        when flag = 'night' then 0
    end as value,
    flag
from {{ ref('int_checked') }}

union all

select
    series_id,
    day_id,
    start_s,
    null as value_raw,
    value,
    if(value is null, 'missing', 'counted') as flag
from {{ ref('int_counter_power') }}
