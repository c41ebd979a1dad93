{# Of codes that hold at once, the first of these counts. A fault is not excused by the grid's. #}
{% macro category_rank(category) -%}
    list_position(
        ['force_majeure', 'fault', 'maintenance', 'grid', 'curtailment', 'weather', 'no_data', 'ok'],
        {{ category }}
    )
{%- endmacro %}
