select
    errors.plant_id,
    errors.signal,
    errors.method,
    signals.unit,
    sum(errors.hidden_count)::bigint as hidden_count,
    {{ tidy('sum(errors.absolute_error_sum) / sum(errors.hidden_count)') }} as mean_absolute_error,
    {{ tidy('sqrt(sum(errors.squared_error_sum) / sum(errors.hidden_count))') }} as rmse,
    {{ tidy('sum(errors.error_sum) / sum(errors.hidden_count)') }} as bias,
    {{ tidy('100 * sum(errors.absolute_error_sum) / nullif(sum(errors.hidden_sum), 0)') }}
        as relative_error_pct
from {{ with_date(ref('int_fill_errors')) }} as errors
inner join {{ source('settings', 'signals') }} as signals using (signal)
group by all
