{# The devices of a group, as a message names them. #}
{% macro some_devices(device_id) -%}
    min({{ device_id }}) || if(
        count(distinct {{ device_id }}) > 1,
        format(' and {} more devices', count(distinct {{ device_id }}) - 1),
        ''
    )
{%- endmacro %}
