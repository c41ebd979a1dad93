{#
    A table that an analysis writes. Its `Table` in Python is its only declaration: the asset
    graph finds the analysis that a model depends on by these calls.
#}
{% macro result(name) -%}
    store.work.{{ name }}
{%- endmacro %}
