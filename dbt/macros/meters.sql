{#
    The order in which kinds of meter are trusted, 1 first. Energy is what the plant's own meter
    sold. Losses need each inverter, or else the whole. Detail takes the finest level there is.
#}
{% macro meter_rank(kind, purpose) -%}
    list_position({{ {
        'energy': ['plant', 'inverter', 'station', 'meter'],
        'losses': ['inverter', 'plant', 'station', 'meter'],
        'detail': ['tracker', 'inverter', 'station', 'plant', 'meter'],
    }[purpose] }}, {{ kind }})
{%- endmacro %}

{# Whether a list of devices has a unit, its parent or the plant. #}
{% macro is_among(unit, ids) -%}
    if({{ ids }} is null, null, list_has_any({{ ids }}, [{{ unit }}.device_id, {{ unit }}.parent_id, 'plant']))
{%- endmacro %}
