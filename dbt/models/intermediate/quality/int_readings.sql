with fills as (
    select * from {{ intervals_of(ref('int_fills')) }}
    where not is_trial
)

select
    measured.* replace (coalesce(measured.value, fills.value) as value),  -- noqa: RF02
    fills.method as fill_method
from {{ intervals_of(ref('int_measured')) }} as measured
left join fills using (series_id, day_id, start_s)
