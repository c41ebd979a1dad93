{{ config(materialized='stale_days') }}

select
    day_id,
    signal,
    method,
    count(*) as hidden_count,
    sum(abs(hidden_value)) as hidden_sum,
    sum(value - hidden_value) as error_sum,
    sum(abs(value - hidden_value)) as absolute_error_sum,
    sum((value - hidden_value) ** 2) as squared_error_sum
from {{ with_series(intervals_of(ref('int_fills'))) }}
where is_trial
group by all
