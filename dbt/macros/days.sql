{#
    The days of the current batch and `reach` days on either side; all days outside a batch. A batch
    of several plants has the same dates of each, so a model must never join on time alone.
#}
{% macro in_batch(column, reach=0) -%}
    {%- set first = "coalesce(getvariable('first_day'), 0)" -%}
    {%- set last = "coalesce(getvariable('last_day'), 1999999999)" -%}
    {{ column }} between {{ first }} - {{ reach }} and {{ last }} + {{ reach }} and (
        {{ plant_key(first) }} = {{ plant_key(last) }}
        or {{ column }} % 100000
        between {{ first }} % 100000 - {{ reach }} and {{ last }} % 100000 + {{ reach }}
    )
{%- endmacro %}

{# day_id = 100000 * plant_key + the local day counted from 1970. #}
{% macro plant_key(day_id) -%}
    ({{ day_id }} // 100000)
{%- endmacro %}

{% macro local_date(day_id) -%}
    (date '1970-01-01' + ({{ day_id }} % 100000)::integer)
{%- endmacro %}
