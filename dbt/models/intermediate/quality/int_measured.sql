{{ config(materialized='view') }}

select
    checked.series_id,
    checked.day_id,
    checked.start_s,
    checked.value_raw,
    case
        when repairs.flag is not null then repairs.value
        when checked.flag is null then checked.value_raw
        when checked.flag = 'night' then 0
    end as value,
    coalesce(repairs.flag, checked.flag) as flag
from {{ ref('int_checked') }} as checked
left join {{ ref('int_repairs') }} as repairs using (series_id, day_id, start_s)

union all

select
    series_id,
    day_id,
    start_s,
    null as value_raw,
    value,
    if(value is null, 'missing', 'counted') as flag
from {{ ref('int_counter_power') }}
