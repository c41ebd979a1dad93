{#
    A table that is too large to build anew each day. Its model gives the rows of int_changed_days
    alone, by the macro `on_changed_days`, and they replace those days.
#}
{% materialization changed_days, adapter='duckdb' %}
    {% set target = this.incorporate(type='table') %}
    {% set has_contract = config.get('contract').enforced %}
    {% set key = 'plant_id, local_date' if has_contract else 'day_id' %}
    {% if has_contract %}
        {% do get_assert_columns_equivalent(compiled_code) %}
    {% endif %}

    {% call statement('main') %}
        {{ create_empty(target) }}
        delete from {{ target }}
        where ({{ key }}) in (select {{ key }} from store.intermediate.int_changed_days);
        insert into {{ target }} {{ compiled_code }};
    {% endcall %}
    {{ adapter.commit() }}

    {{ return({'relations': [target]}) }}
{% endmaterialization %}
