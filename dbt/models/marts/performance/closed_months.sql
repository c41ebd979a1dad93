select
    plant_id,
    (statement ->> 'month')::date as local_month,
    (statement ->> 'closed_at_utc')::timestamp as closed_at_utc,
    statement ->> 'closed_by' as closed_by,
    {% for name in [
        'energy_kwh', 'revenue', 'pr_pct', 'time_availability_pct', 'energy_availability_pct',
        'contract_time_availability_pct', 'contract_energy_availability_pct', 'ac_loss_pct',
        'budget_kwh', 'energy_lost_kwh', 'revenue_lost'
    ] %}
        (statement ->> '$.figures.{{ name }}')::double as {{ name }},
    {% endfor %}
    statement ->> 'currency' as currency,
    statement
from {{ source('settings', 'closed_months') }}
