{{ config(materialized='table') }}

with contract as (
    select * from {{ ref('contract_monthly') }}
    where basis = 'contract'
),

all_days as (
    select * from {{ ref('contract_monthly') }}
    where basis = 'all_days'
),

months as (
    select
        plant_id,
        local_month,
        {% for name in [
            'energy_kwh', 'revenue', 'ac_loss_pct', 'coverage_pct', 'ghi_kwh_m2', 'poa_kwh_m2',
            'pr_pct', 'pr_corrected_pct', 'pr_bifacial_pct', 'savings'
        ] %}
            monthly.{{ name }},
        {% endfor %}
        {% for name in ['time_availability_pct', 'energy_availability_pct'] %}
            all_days.{{ name }},
            contract.{{ name }} as contract_{{ name }},
        {% endfor %}
        all_days.no_communication_pct,
        contract.guaranteed_availability_pct,
        budget.budget_kwh,
        budget.covered_budget_kwh,
        budget.weather_adjusted_kwh,
        losses.* exclude (plant_id, local_month)  -- noqa: RF02
    from {{ ref('plant_monthly') }} as monthly
    left join all_days using (plant_id, local_month)
    left join contract using (plant_id, local_month)
    left join {{ ref('budget_monthly') }} as budget using (plant_id, local_month)
    left join {{ monthly_losses() }} as losses using (plant_id, local_month)
)

select
    plant_id,
    local_month,
    figure,
    {{ tidy('amount', 3) }} as value
from months
unpivot include nulls (amount for figure in (columns(* exclude (plant_id, local_month))))
