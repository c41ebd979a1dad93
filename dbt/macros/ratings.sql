{# Joins the row of work.ratings that held for a device on the day of the relation `days`. #}
{% macro join_rating(alias, days, device_id) -%}
    left join {{ source('settings', 'ratings') }} as {{ alias }}
        on
            {{ days }}.plant_id = {{ alias }}.plant_id
            and {{ device_id }} = {{ alias }}.device_id
            and {{ days }}.day_id between {{ alias }}.first_day and {{ alias }}.last_day
{%- endmacro %}
