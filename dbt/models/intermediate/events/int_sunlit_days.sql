{{ config(materialized='stale_days') }}

select
    day_id,
    grid_id,
    sum(if(is_sunlit, interval_s, 0)) / 3600 as sunlit_hours,
    sum(if(is_contracted, interval_s, 0)) / 3600 as contract_hours,
    -- Without irradiance, every hour weighs the same.
    bool_and(corrected_poa is not null) filter (is_sunlit) as has_poa,
    if(has_poa, sum(corrected_poa * interval_s) filter (is_sunlit) / 3600, sunlit_hours) as weight,
    row_number() over (partition by day_id order by count(poa) > 0 desc, sunlit_hours desc) = 1
        as is_best
from {{ batch_of(ref('int_daylight')) }}
group by day_id, grid_id
