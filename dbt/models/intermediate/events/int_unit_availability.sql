with sunlit as (
    select
        day_id,
        grid_id,
        sum(interval_s) filter (is_sunlit) / 3600 as sunlit_hours,
        coalesce(sum(interval_s) filter (is_contracted), 0) / 3600 as contract_hours,
        -- Without irradiance, every hour weighs the same.
        bool_and(corrected_poa is not null) filter (is_sunlit) as has_poa,
        if(has_poa, sum(corrected_poa * interval_s) filter (is_sunlit) / 3600, sunlit_hours)
            as weight
    from {{ ref('int_daylight') }}
    where {{ in_batch('day_id') }}
    group by day_id, grid_id
    having sunlit_hours > 0
)

select
    units.day_id,
    units.device_id,
    units.kind,
    units.parent_id,
    units.share,
    units.is_counted,
    sunlit.* exclude (day_id, grid_id)  -- noqa: RF02
from {{ ref('int_units') }} as units
inner join sunlit using (day_id, grid_id)
where {{ in_batch('units.day_id') }}
