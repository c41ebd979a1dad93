{{ config(materialized='changed_days') }}

{# In an hour that lost less than this share of its output to a cap, the device ran freely. #}
{% set max_held_share = 0.01 %}

with held as (
    select
        day_id,
        device_id,
        hour_s,
        sum(lost_kwh) as held_kwh,
        sum(lost_kwh) filter (cause = 'curtailment') as curtailed_kwh
    from {{ on_changed_days(source('hourly_ledger', 'hourly_losses')) }}
    where cause in ('curtailment', 'clipping')
    group by all
),

sums as (
    select
        day_id,
        device_id,
        {{ sum_each(['expected_kwh', 'actual_kwh', 'neighbour_kwh', 'expected_revenue'], 6) }},
        {% for name, value in {
            'held_kwh': 'coalesce(sum(held_kwh), 0)',
            'spare_kwh': 'coalesce(sum(curtailed_kwh) filter (limit_kw is not null), 0)',
            'free_kwh': 'sum(if(held_kwh > ' ~ max_held_share ~ ' * actual_kwh, 0, actual_kwh))'
        }.items() %}
            {{ tidy(value) }} as {{ name }},
        {% endfor %}
        {{ tidy('weighted_avg(price_per_kwh, greatest(actual_kwh, 1e-9))', 10) }} as price_per_kwh
    from {{ on_changed_days(source('hourly_ledger', 'hourly_balance')) }}
    left join held using (day_id, device_id, hour_s)
    group by day_id, device_id
)

select
    sums.*,
    min(meters.reference) as reference,
    {{ tidy('sum(meters.ceiling_kwh)') }} as ceiling_kwh
from {{ with_date('sums') }} as sums
inner join {{ source('hourly_ledger', 'ledger_days') }} as meters using (day_id, device_id)
group by all
