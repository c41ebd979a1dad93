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
