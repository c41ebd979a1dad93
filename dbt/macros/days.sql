{#
    The days of the current batch and `reach` days on either side; all days outside a batch. A batch
    of several plants has the same dates of each, so a model must never join on time alone.
#}
{% macro in_batch(column, reach=0) -%}
    {%- set first = batch_start() -%}
    {%- set last = batch_end() -%}
    {#- The day's number, without the remainder that makes a scan three times as slow. -#}
    {%- set number = column ~ ' - ' ~ day_id(plant_key(column), 0) -%}
    {{ column }} between {{ first }} - {{ reach }} and {{ last }} + {{ reach }} and (
        {{ plant_key(first) }} = {{ plant_key(last) }}
        or {{ number }}
        between {{ day_number(first) }} - {{ reach }} and {{ day_number(last) }} + {{ reach }}
    )
{%- endmacro %}

{% macro batch_start() %}coalesce(getvariable('first_day'), 0){% endmacro %}
{% macro batch_end() %}coalesce(getvariable('last_day'), 1999999999){% endmacro %}

{# The `rows` for which `in_batch` holds. #}
{% macro batch_of(rows, reach=0) -%}
    (select * from {{ rows }} where {{ in_batch('day_id', reach) }})
{%- endmacro %}

{#
    The same for rows that have a `start_s`. Between the days of several plants lie all their years,
    so only the time lets DuckDB pass over those. A local day reaches less than a day beyond UTC's.
#}
{% macro intervals_of(rows, reach=0) -%}
    {%- set first = day_number(batch_start()) -%}
    {%- set last = day_number(batch_end()) -%}
    (
        select * from {{ rows }}
        where
            start_s between 86400::bigint * ({{ first }} - {{ reach + 1 }})
            and 86400::bigint * ({{ last }} + {{ reach + 2 }})
            and {{ in_batch('day_id', reach) }}
    )
{%- endmacro %}

{# The `rows` of int_changed_days and of the `reach` days before each; all with --full-refresh. #}
{% macro on_changed_days(rows, reach=0) -%}
    {%- set days = ref('int_changed_days') -%}
    {%- if flags.FULL_REFRESH -%}
        {{ rows }}
    {%- else -%}
        (
            select * from {{ rows }} where day_id in (
                select unnest(range(day_id - {{ reach }}, day_id + 1))::integer from {{ days }}
            )
        )
    {%- endif -%}
{%- endmacro %}

{# The parts of a day_id, and the id from its parts. dagster_project/store/days.py defines them. #}
{% macro plant_key(day_id) %}store.main.plant_key({{ day_id }}){% endmacro %}
{% macro day_number(day_id) %}store.main.day_number({{ day_id }}){% endmacro %}
{% macro local_date(day_id) %}store.main.local_date({{ day_id }}){% endmacro %}
{% macro day_id(key, number) %}store.main.day_id({{ key }}, {{ number }}){% endmacro %}

{# The first day of a day's month, as a date and as a day_id. #}
{% macro local_month(day_id) %}date_trunc('month', {{ local_date(day_id) }})::date{% endmacro %}
{% macro month_id(day_id) %}({{ day_id }} - day({{ local_date(day_id) }}) + 1)::integer{% endmacro %}

{# The dates of a group's first and last day. #}
{% macro first_and_last_day(day_id) -%}
    {{ local_date('min(' ~ day_id ~ ')') }} as first_day,
    {{ local_date('max(' ~ day_id ~ ')') }} as last_day
{%- endmacro %}

{# The first day of the contract year that holds a date. #}
{% macro contract_year(date, first_month) -%}
    make_date(
        year({{ date }}) - (month({{ date }}) < {{ first_month }})::integer, {{ first_month }}, 1
    )
{%- endmacro %}

{#
    The hours of a day with the sun above a zenith angle, for days without readings and so without
    a table of the sun. The declination is Cooper's (1969), which is right within 1.5 degrees.
#}
{% macro hours_of_sun(day_id, latitude, zenith_deg=none) -%}
    {%- set zenith_deg = zenith_deg or awake_zenith_deg() -%}
    {%- set day = 'dayofyear(' ~ local_date(day_id) ~ ')' -%}
    {%- set declination = 'radians(23.45 * sin(2 * pi() * (284 + ' ~ day ~ ') / 365))' -%}
    24 / pi() * acos(greatest(-1, least(
        1,
        (cos(radians({{ zenith_deg }})) - sin(radians({{ latitude }})) * sin({{ declination }}))
        / (cos(radians({{ latitude }})) * cos({{ declination }}))
    )))
{%- endmacro %}

{# Joins the settings of the plant whose day this is, as `plants`. #}
{% macro join_plant_of(day_id) -%}
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key(day_id) }} = plants.plant_key
{%- endmacro %}

{# The `rows`, with the plant_id and the local_date of their day_id. #}
{% macro with_date(rows) -%}
    (
        select plants.plant_id, {{ local_date('own.day_id') }} as local_date, own.*
        from {{ rows }} as own {{ join_plant_of('own.day_id') }}
    )
{%- endmacro %}

{# Whether the intervals of two relations share any time. #}
{% macro overlap(one, other) -%}
    {{ one }}.day_id = {{ other }}.day_id
    and {{ one }}.start_s < {{ other }}.start_s + {{ other }}.interval_s
    and {{ one }}.start_s + {{ one }}.interval_s > {{ other }}.start_s
{%- endmacro %}

{# Without a sensor, a healthy inverter is expected to run under a higher sun than this. #}
{% macro awake_zenith_deg() %}80{% endmacro %}
