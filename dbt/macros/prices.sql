{# The weighted mean of the values that are known. #}
{% macro mean_of(value, weight) -%}
    sum({{ value }} * {{ weight }}) / nullif(sum({{ weight }}) filter ({{ value }} is not null), 0)
{%- endmacro %}

{# What a kWh was worth over some days, to the plant of the query's `plants`. #}
{% macro price_over(first_date, last_date) -%}
    coalesce((
        select {{ mean_of('priced.mean_price_per_kwh', 'priced.insolation') }}
        from {{ ref('int_price_days') }} as priced
        where
            priced.plant_id = plants.plant_id
            and priced.local_date between {{ first_date }} and {{ last_date }}
    ), plants.tariff_per_kwh)
{%- endmacro %}
