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

{#
    The hours of a day with the sun above a zenith angle, for days without readings and so without
    a table of the sun. The declination is Cooper's (1969), which is right within 1.5 degrees.
#}
{% macro hours_of_sun(day_id, latitude, zenith_deg) -%}
    {%- set day = 'dayofyear(' ~ local_date(day_id) ~ ')' -%}
    {%- set declination = 'radians(23.45 * sin(2 * pi() * (284 + ' ~ day ~ ') / 365))' -%}
    24 / pi() * acos(greatest(-1, least(
        1,
        (cos(radians({{ zenith_deg }})) - sin(radians({{ latitude }})) * sin({{ declination }}))
        / (cos(radians({{ latitude }})) * cos({{ declination }}))
    )))
{%- endmacro %}
