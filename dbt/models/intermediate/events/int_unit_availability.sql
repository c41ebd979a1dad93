select
    units.day_id,
    units.device_id,
    units.kind,
    units.parent_id,
    units.share,
    units.is_counted,
    sunlit.* exclude (day_id, grid_id, is_best)  -- noqa: RF02
from {{ ref('int_units') }} as units
inner join {{ ref('int_sunlit_days') }} as sunlit using (day_id, grid_id)
where sunlit.sunlit_hours > 0
