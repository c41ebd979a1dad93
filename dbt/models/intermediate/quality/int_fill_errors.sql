select
    fills.day_id,
    series.signal,
    fills.method,
    count(*) as hidden_count,
    sum(abs(fills.hidden_value)) as hidden_sum,
    sum(fills.value - fills.hidden_value) as error_sum,
    sum(abs(fills.value - fills.hidden_value)) as absolute_error_sum,
    sum((fills.value - fills.hidden_value) ** 2) as squared_error_sum
from {{ ref('int_fills') }} as fills
inner join {{ ref('stg_series') }} as series using (series_id)
where {{ in_batch('fills.day_id') }} and fills.is_trial
group by all
