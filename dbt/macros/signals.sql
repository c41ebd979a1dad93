{% macro irradiance_signals() -%}
    ('ghi', 'dhi', 'dni', 'poa')
{%- endmacro %}

{# Signals that follow the sun, and are zero without it. #}
{% macro sunlit_signals() -%}
    ('ghi', 'dhi', 'dni', 'poa', 'ac_power', 'dc_power', 'dc_current')
{%- endmacro %}

{# The limit on power without a rating: more than any plant has, far less than a logger's 3.4e38. #}
{% macro max_kw() -%}
    1e7
{%- endmacro %}

{# What a clear sky gives for an irradiance signal, from a row of stg_sun; null for others. #}
{% macro clear_sky(signal, sun) -%}
    case {{ signal }}
        when 'ghi' then {{ sun }}.clear_ghi
        when 'dhi' then {{ sun }}.clear_dhi
        when 'dni' then {{ sun }}.clear_dni
        when 'poa' then {{ sun }}.clear_poa
    end
{%- endmacro %}

{# Sums differ in their last bits with the order of addition; rounding makes reruns equal. #}
{% macro tidy(expression, digits=6) -%}
    round(({{ expression }})::double + 1.234567e-{{ digits + 3 }}, {{ digits }})
{%- endmacro %}

{# Rounded, but never up to a guarantee that it misses. #}
{% macro tidy_below(value, guarantee, digits=3) -%}
    if(
        {{ tidy(value, 8) }} < {{ guarantee }} and {{ tidy(value, digits) }} >= {{ guarantee }},
        {{ tidy('(' ~ value ~ ') - 1e-' ~ digits, digits) }},
        {{ tidy(value, digits) }}
    )
{%- endmacro %}

{# What flows to and from a site's battery, grid and load. #}
{% macro flow_signals() -%}
    (
        'battery_power', 'battery_charge', 'battery_discharge', 'battery_soc', 'grid_power',
        'grid_export', 'grid_import', 'load_power'
    )
{%- endmacro %}

{# The `rows`, with the columns of their series. #}
{% macro with_series(rows) -%}
    (select * from {{ rows }} inner join {{ ref('stg_series') }} using (series_id))
{%- endmacro %}

{# The `intervals` of the batch and `reach` days around, with the columns of their series and sun. #}
{% macro with_series_and_sun(intervals, reach=0) -%}
    (
        select * from {{ intervals_of(intervals, reach) }}
        inner join {{ ref('stg_series') }} using (series_id)
        inner join {{ intervals_of(ref('stg_sun'), reach) }} using (day_id, grid_id, start_s)
    )
{%- endmacro %}

{# These columns, each rounded by `tidy` under its own name. #}
{% macro tidy_each(names, digits=6) -%}
    {%- for name in names -%}
        {{ tidy(name, digits) }} as {{ name.split('.')[-1] }}{{ ', ' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}

{# The sum of each of these columns under its own name, rounded if `digits` are given. #}
{% macro sum_each(names, digits=none) -%}
    {%- for name in names -%}
        {%- set sum = 'sum(' ~ name ~ ')' -%}
        {{ tidy(sum, digits) if digits else sum }} as {{ name.split('.')[-1] }}{{ ', ' if not loop.last }}
    {%- endfor -%}
{%- endmacro %}
