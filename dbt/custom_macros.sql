{# These macros are added to the workspace's own dbt project. #}

{% macro generate_schema_name(custom_schema_name, node) %}custom{% endmacro %}

{# A view that named its database would fail for a client that attaches it under another name. #}
{% macro ref() %}
    {{ return(builtins.ref(*varargs, **kwargs).include(database=false)) }}
{% endmacro %}

{% macro source() %}
    {{ return(builtins.source(*varargs, **kwargs).include(database=false)) }}
{% endmacro %}
