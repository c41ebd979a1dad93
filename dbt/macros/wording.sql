{# The devices of a group, as a message names them. #}
{% macro some_devices(device_id) -%}
    min({{ device_id }}) || if(
        count(distinct {{ device_id }}) > 1,
        format(' and {} more devices', count(distinct {{ device_id }}) - 1),
        ''
    )
{%- endmacro %}

{# The first few of a list of names. #}
{% macro some_of(names) -%}
    array_to_string(({{ names }})[:3], ', ')
    || if(len({{ names }}) > 3, format(' and {} more', len({{ names }}) - 3), '')
{%- endmacro %}

{# A name as one word of a command that a user can paste into a shell. #}
{% macro shell_word(name) -%}
    if(
        regexp_full_match({{ name }}, '\w[\w./-]*|\.\./[\w./-]*'),
        {{ name }},
        chr(39) || replace({{ name }}, chr(39), chr(39) || '\' || chr(39) || chr(39)) || chr(39)
    )
{%- endmacro %}
