{# Half of the last digit that a statement keeps. #}
{% set min_change = 0.0005 %}

with statements as (
    select
        plant_id,
        local_month,
        statement -> 'figures' as figures,
        unnest(json_keys(statement, '$.figures')) as figure
    from {{ ref('closed_months') }}
)

select
    plant_id,
    local_month,
    figure,
    (statements.figures ->> figure)::double as issued,
    months.value as "current",  -- noqa: RF06
    {{ tidy('months.value - issued', 3) }} as change
from statements
left join {{ ref('month_figures') }} as months using (plant_id, local_month, figure)
where coalesce(abs(months.value - issued) > {{ min_change }}, months.value is distinct from issued)
