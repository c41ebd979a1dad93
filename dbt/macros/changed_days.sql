{#
    A table that is too large to build anew each day. Its model gives the rows of int_changed_days
    alone, by the macro `on_changed_days`, and they replace those days.
#}
{% materialization changed_days, adapter='duckdb' %}
    {% set table = this.incorporate(type='table') %}
    {% set key = 'plant_id, local_date' if config.get('contract').enforced else 'day_id' %}
    {% set is_new = load_cached_relation(this) is none or should_full_refresh() %}
    {% set query = contracted_query(is_new) %}

    {% call statement('main') %}
        {{ create_empty(table, query) if is_new }}
        delete from {{ table }}
        where ({{ key }}) in (select {{ key }} from store.intermediate.int_changed_days);
        -- Days that lie together are found without reading the others.
        insert into {{ table }} select * from ({{ query }}) order by {{ key }};
    {% endcall %}
    {{ adapter.commit() }}

    {{ return({'relations': [table]}) }}
{% endmaterialization %}
