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
    {% set query = contracted_query(existing is none) %}
    {% if existing is not none and existing.type != kind %}
        {% do adapter.drop_relation(existing) %}
    {% endif %}

    {% call statement('main', auto_begin=false) %}
        create or replace {{ kind }} {{ this }} as {{ query }}
    {% endcall %}
    {{ return({'relations': [this.incorporate(type=kind)]}) }}
{% endmacro %}

{# A mart has the columns that its YAML file lists, so its query may give more. #}
{% macro contracted_query(is_new) %}
    {% set has_contract = config.get('contract').enforced %}
    {% set query = get_select_subquery(compiled_code) if has_contract else compiled_code %}
    {# A run drops all models when their code changes, so one that exists has kept its contract. #}
    {% if has_contract and (is_new or target.name != 'run') %}
        {% do get_assert_columns_equivalent(query) %}
    {% endif %}
    {{ return(query) }}
{% endmacro %}
