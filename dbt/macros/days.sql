{# The days of the current batch and `reach` days on either side; all days outside a batch. #}
{% macro in_batch(column, reach=0) -%}
    {{ column }} between coalesce(getvariable('first_day'), 0) - {{ reach }}
    and coalesce(getvariable('last_day'), 2000000000) + {{ reach }}
{%- endmacro %}

{# day_id = 100000 * plant_key + the local day counted from 1970. #}
{% macro plant_key(day_id) -%}
    ({{ day_id }} // 100000)
{%- endmacro %}

{% macro local_date(day_id) -%}
    (date '1970-01-01' + ({{ day_id }} % 100000)::integer)
{%- endmacro %}
