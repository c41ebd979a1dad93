with grids as (
    select
        day_id,
        grid_id,
        sum(weight) filter (is_limited) / nullif(sum(weight), 0) as limited_share
    from (
        select
            *,
            coalesce(corrected_poa, greatest(cos(radians(zenith)), 0)) as weight,
            list_contains(curtailed_ids, 'plant') as is_limited
        from {{ ref('int_daylight') }}
        where {{ in_batch('day_id') }}
    ) as intervals
    group by day_id, grid_id
)

select
    day_id,
    arg_min(limited_share, grid_id) as limited_share
from grids
where limited_share > 0
group by day_id
