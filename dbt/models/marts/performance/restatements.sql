{# Half of the last digit that a statement keeps. #}
{% set min_change = 0.0005 %}

with issued as (
    select
        plant_id,
        local_month,
        statement -> 'figures' as figures,
        unnest(json_keys(statement, '$.figures')) as figure
    from {{ ref('closed_months') }}
),

compared as (
    select
        plant_id,
        local_month,
        figure,
        (issued.figures ->> figure)::double as issued_value,
        months.value as current_value
    from issued
    left join {{ ref('month_figures') }} as months using (plant_id, local_month, figure)
)

select
    plant_id,
    local_month,
    figure,
    issued_value as issued,
    current_value as "current",  -- noqa: RF06
    {{ tidy('current_value - issued_value', 3) }} as change
from compared
where coalesce(
    abs(current_value - issued_value) > {{ min_change }},
    current_value is distinct from issued_value
)
