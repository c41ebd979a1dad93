{#
    Incremental by stale plant-day. The model is run once for each range in work.joint_batches,
    with the range in two DuckDB variables, so that memory does not grow with the history.
#}
{% materialization stale_days, adapter='duckdb' %}
    {% set target = this.incorporate(type='table') %}
    {% set ranges = run_query('from store.work.joint_batches order by 1') %}

    {% call statement('main') %}
        set variable first_day = -9;
        set variable last_day = -9;
        create table if not exists {{ target }} as select * from ({{ compiled_code }}) limit 0;
    {% endcall %}
    {{ adapter.commit() }}

    {% for first_day, last_day in ranges.rows %}
        {% call statement('batch') %}
            set variable first_day = {{ first_day }};
            set variable last_day = {{ last_day }};
            delete from {{ target }} where {{ in_batch('day_id') }};
            -- Keeping the order of rows would leave all the writing to one core.
            set preserve_insertion_order = false;
            insert into {{ target }} {{ compiled_code }};
            reset preserve_insertion_order;
        {% endcall %}
        {{ adapter.commit() }}
    {% endfor %}

    {{ return({'relations': [target]}) }}
{% endmaterialization %}
