{{ config(materialized='stale_days') }}

with offers as (
    select
        fills.*,
        -- A logger that writes at uneven times skips an interval when its stamps have drifted by
        -- one. Its counter was not read on the grid, and seems to have counted nothing there.
        if(habits.is_uneven, 2.5, 1) as preference,
        'from_counter' as method
    from {{ ref('int_filled_from_counters') }} as fills
    left join {{ source('logger_corrections', 'series_habits') }} as habits using (series_id)
    union all by name
    select
        *,
        2 as preference,
        'interpolated' as method
    from {{ ref('int_interpolated') }}
    union all by name
    select
        *,
        3 as preference,
        'from_sensors' as method
    from {{ ref('int_filled_from_sensors') }}
)

select
    series_id,
    day_id,
    start_s,
    is_trial,
    hidden_value,
    {{ tidy('arg_min(value, preference)') }} as value,
    arg_min(method, preference) as method
from offers
group by series_id, day_id, start_s, is_trial, hidden_value
