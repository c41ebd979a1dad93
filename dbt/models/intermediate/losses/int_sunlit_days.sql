with grids as (
    select
        day_id,
        count(poa) > 0 as has_light,
        sum(if(is_sunlit, interval_s, 0)) / 3600 as sunlit_hours
    from {{ ref('int_light') }}
    where {{ in_batch('day_id') }}
    group by day_id, grid_id
)

select
    day_id,
    arg_max(sunlit_hours, (has_light, sunlit_hours)) as sunlit_hours
from grids
group by day_id
