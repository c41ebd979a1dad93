{# The causes of loss, in the order in which the ledger takes them. #}
{% macro causes() -%}
    {{ return([
        'curtailment', 'outage', 'snow', 'derating', 'clipping', 'strings', 'trackers', 'capacity',
        'shading', 'stow', 'soiling', 'degradation'
    ]) }}
{%- endmacro %}

{# The ledger by plant and month, with a column for each cause. #}
{% macro monthly_losses() -%}
    (
        select
            plant_id,
            date_trunc('month', local_date)::date as local_month,
            {% for cause in causes() + ['unexplained'] %}
                sum(energy_lost_kwh) filter (cause = '{{ cause }}') as {{ cause }}_kwh,
            {% endfor %}
            sum(energy_lost_kwh) as energy_lost_kwh,
            if(sum(unpriced_kwh) > 0, null, sum(revenue_lost)) as revenue_lost
        from {{ ref('loss_ledger') }}
        group by all
    )
{%- endmacro %}

{# Strings stay dead through this many days after their last count. #}
{% macro max_uncounted_days() %}7{% endmacro %}

{# Stops of one device that are no further apart than this are one fault that keeps coming back. #}
{% macro max_days_between_trips() -%}
    14
{%- endmacro %}

{# A single stop that is over within this many days has cleared by itself. #}
{% macro max_clearing_days() -%}
    2
{%- endmacro %}

{# What an order will cost a day follows from this many of its latest days. #}
{% macro recent_days() -%}
    7
{%- endmacro %}

{# Late data can move a fault's first day, and with it the id, so shared days also make a match. #}
{% macro is_answered_by(orders, notes) -%}
    {{ orders }}.order_id = {{ notes }}.order_id or (
        {{ orders }}.device_id = {{ notes }}.device_id
        and {{ orders }}.cause = {{ notes }}.cause
        and {{ orders }}.signal is not distinct from {{ notes }}.signal
        and {{ orders }}.opened_on <= {{ notes }}.last_seen_on
        and {{ orders }}.last_seen_on >= {{ notes }}.opened_on
    )
{%- endmacro %}

{% macro event_id(device_id, from_s, is_unmeasured) -%}
    left(md5(to_json([
        plant_id, {{ device_id }}, category, {{ from_s }}::varchar, '{{ is_unmeasured }}'
    ])), 12)
{%- endmacro %}
