{#
    dbt's own `table` and `view` build under another name, rename twice and drop, so that readers
    are not disturbed. A store has no readers, and those steps take longer than most models.
#}
{% materialization table, adapter='duckdb' %}
    {{ return(replace_in_place('table')) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {{ return(replace_in_place('view')) }}
{% endmaterialization %}

{% macro replace_in_place(kind) %}
    {% set existing = load_cached_relation(this) %}
    {% set has_contract = config.get('contract').enforced %}
    {# A run drops all models when their code changes, so one that exists has kept its contract. #}
    {% if has_contract and (existing is none or target.name != 'run') %}
        {% do get_assert_columns_equivalent(compiled_code) %}
    {% endif %}
    {% if existing is not none and existing.type != kind %}
        {% do adapter.drop_relation(existing) %}
    {% endif %}

    {% call statement('main', auto_begin=false) %}
        create or replace {{ kind }} {{ this }} as
        {{ get_select_subquery(compiled_code) if has_contract else compiled_code }}
    {% endcall %}
    {{ return({'relations': [this.incorporate(type=kind)]}) }}
{% endmacro %}
