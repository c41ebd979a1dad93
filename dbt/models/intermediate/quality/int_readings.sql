{{ config(materialized='view') }}

with fills as (
    select * from {{ ref('int_fills') }}
    where {{ in_batch('day_id') }} and not is_trial
)

select
    measured.series_id,
    measured.day_id,
    measured.start_s,
    measured.value_raw,
    measured.flag,
    fills.method as fill_method,
    coalesce(measured.value, fills.value) as value
from {{ ref('int_measured') }} as measured
left join fills using (series_id, day_id, start_s)
where {{ in_batch('measured.day_id') }}
