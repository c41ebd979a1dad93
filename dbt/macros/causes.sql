{# The causes of loss, in the order in which the ledger takes them. #}
{% macro causes() -%}
    {{ return(['curtailment', 'outage', 'clipping', 'strings', 'trackers', 'soiling']) }}
{%- endmacro %}
