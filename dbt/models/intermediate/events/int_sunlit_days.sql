with grids as (
    select
        day_id,
        count(poa) > 0 as has_poa,
        sum(if(is_sunlit, interval_s, 0)) / 3600 as sunlit_hours
    from {{ ref('int_daylight') }}
    where {{ in_batch('day_id') }}
    group by day_id, grid_id
)

select
    day_id,
    arg_max(sunlit_hours, (has_poa, sunlit_hours)) as sunlit_hours
from grids
group by day_id
