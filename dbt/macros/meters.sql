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

{# Shares that add up to this are the whole of a device or of the plant. #}
{% macro whole_share() %}0.999{% endmacro %}

{# Joins the row of devices.csv, as `devices`, and that of the device above it, as `parents`. #}
{% macro join_device_and_parent() -%}
    left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    left join {{ source('settings', 'devices') }} as parents
        on devices.plant_id = parents.plant_id and devices.parent_id = parents.device_id
{%- endmacro %}
