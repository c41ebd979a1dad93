{#
    The days of the current batch and `reach` days on either side; all days outside a batch. A batch
    of several plants has the same dates of each, so a model must never join on time alone.
    Its days are listed, since DuckDB finds a list's rows five times as fast as a remainder's.
#}
{% macro in_batch(column, reach=0) -%}
    {%- set first = "coalesce(getvariable('first_day'), 0)" -%}
    {%- set last = "coalesce(getvariable('last_day'), 1999999999)" -%}
    {%- set is_joint = "coalesce(" ~ plant_key("getvariable('first_day')") ~ " < "
        ~ plant_key("getvariable('last_day')") ~ ", false)" -%}
    {{ column }} between {{ first }} - {{ reach }} and {{ last }} + {{ reach }} and (
        not {{ is_joint }}
        or {{ column }} in (
            select (100000 * plants.key + dates.day)::integer
            from
                range({{ plant_key(first) }}, if({{ is_joint }}, {{ plant_key(last) }} + 1, 0))
                    as plants (key),
                range({{ first }} % 100000 - {{ reach }}, {{ last }} % 100000 + {{ reach }} + 1)
                    as dates (day)
        )
    )
{%- endmacro %}

{#
    The rows that a batch can need, for a join, through which DuckDB would not pass the batch's
    dates. No model of readings looks further than three days beyond its batch.
#}
{% macro near_batch(relation) -%}
    (select * from {{ relation }} where {{ in_batch('day_id', 3) }})
{%- endmacro %}

{# day_id = 100000 * plant_key + the local day counted from 1970. #}
{% macro plant_key(day_id) -%}
    ({{ day_id }} // 100000)
{%- endmacro %}

{% macro local_date(day_id) -%}
    (date '1970-01-01' + ({{ day_id }} % 100000)::integer)
{%- endmacro %}
