{{ config(materialized='table') }}

{# A day's insolation counts if this much of its daylight is logged. #}
{% set min_coverage_pct = 90 %}
{# The weather is judged if this share of the days with energy have such insolation. #}
{% set min_judged_share = 0.8 %}

with days as (
    select
        *,
        date_trunc('month', local_date)::date as local_month,
        irradiance_coverage_pct >= {{ min_coverage_pct }} as is_judged
    from {{ ref('plant_daily') }}
    where energy_kwh is not null
),

months as (
    select
        plant_id,
        local_month,
        count(*)::integer as day_count,
        day(last_day(local_month)) as month_days,
        sum(coverage_pct) / 100 / month_days as covered_share,
        {% for name in ['poa_kwh_m2', 'ghi_kwh_m2'] %}
            if(
                count({{ name }}) filter (is_judged) >= {{ min_judged_share }} * count(*),
                month_days * avg({{ name }}) filter (is_judged),
                null
            ) as {{ name }},
        {% endfor %}
        sum(energy_kwh) as actual_kwh
    from days
    group by plant_id, local_month
),

-- A row for the month of one year comes before the row for that month of every year.
compared as (
    select
        months.*,
        budget.energy_kwh as budget_kwh,
        budget.energy_kwh * months.covered_share as covered_budget_kwh,
        covered_budget_kwh * coalesce(
            months.poa_kwh_m2 / budget.poa_kwh_m2, months.ghi_kwh_m2 / budget.ghi_kwh_m2
        ) as weather_adjusted_kwh
    from months
    inner join {{ source('settings', 'budget') }} as budget
        on
            months.plant_id = budget.plant_id
            and ends_with(strftime(months.local_month, '%Y-%m'), budget.month)
    qualify row_number() over (
        partition by months.plant_id, months.local_month order by length(budget.month) desc
    ) = 1
)

select
    compared.* replace (  -- noqa: RF02
        {{ tidy_each(['covered_budget_kwh', 'weather_adjusted_kwh', 'actual_kwh']) }}
    ),
    {{ tidy('actual_kwh - covered_budget_kwh') }} as gap_kwh,
    {{ tidy('weather_adjusted_kwh - covered_budget_kwh') }} as weather_kwh,
    {{ tidy(
        'actual_kwh + coalesce(energy_lost_kwh, 0)'
        ~ ' - coalesce(weather_adjusted_kwh, covered_budget_kwh)'
    ) }} as allowance_kwh,
    {% for cause in causes() %}
        {{ tidy('0 - ' ~ cause ~ '_kwh') }} as {{ cause }}_kwh,
    {% endfor %}
    {{ tidy('0 - unexplained_kwh') }} as unexplained_kwh
from compared
left join {{ monthly_losses() }} using (plant_id, local_month)
