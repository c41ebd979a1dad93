{# The weighted mean of the values that are known. #}
{% macro mean_of(value, weight) -%}
    sum({{ value }} * {{ weight }}) / nullif(sum({{ weight }}) filter ({{ value }} is not null), 0)
{%- endmacro %}
