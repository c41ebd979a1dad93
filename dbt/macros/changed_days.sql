{#
    A table that is too large to build anew each day. Its model gives the rows of int_changed_days
    alone, by the macro `on_changed_days`, and they replace those days.
#}
{% materialization changed_days, adapter='duckdb' %}
    {% set table = this.incorporate(type='table') %}
    {% set has_contract = config.get('contract').enforced %}
    {% set key = 'plant_id, local_date' if has_contract else 'day_id' %}
    {% set is_new = load_cached_relation(this) is none or should_full_refresh() %}
    {% if has_contract and (is_new or target.name != 'run') %}
        {% do get_assert_columns_equivalent(compiled_code) %}
    {% endif %}

    {% call statement('main') %}
        {{ create_empty(table) if is_new }}
        delete from {{ table }}
        where ({{ key }}) in (select {{ key }} from store.intermediate.int_changed_days);
        insert into {{ table }} {{ compiled_code }};
    {% endcall %}
    {{ adapter.commit() }}

    {{ return({'relations': [table]}) }}
{% endmaterialization %}
