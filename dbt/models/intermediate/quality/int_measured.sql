select
    checked.* exclude (flag),  -- noqa: RF02
    case
        when repairs.flag is not null then repairs.value
        when checked.flag is null then checked.value_raw
        when checked.flag = 'night' then 0
    end as value,
    coalesce(repairs.flag, checked.flag) as flag
from {{ ref('int_checked') }} as checked
left join {{ ref('int_repairs') }} as repairs using (series_id, day_id, start_s)

union all by name

select
    *,
    if(value is null, 'missing', 'counted') as flag
from {{ ref('int_counter_power') }}
