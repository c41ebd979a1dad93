{#
    A mart of string boxes that is too large to build anew each day. The model is run once for each range of
    int_changed_days, and replaces those days.
#}
{% materialization changed_days, adapter='duckdb' %}
    {% set target = this.incorporate(type='table') %}
    {% set ranges = run_query(
        'select first_day, last_day from store.intermediate.int_changed_days where has_boxes'
    ) %}
    {{ get_assert_columns_equivalent(compiled_code) }}

    {% call statement('main') %}
        set variable first_day = -9999;
        set variable last_day = -9999;
        create table if not exists {{ target }} as select * from ({{ compiled_code }}) limit 0;
    {% endcall %}
    {{ adapter.commit() }}

    {% for first_day, last_day in ranges.rows %}
        {% call statement('batch') %}
            set variable first_day = {{ first_day }};
            set variable last_day = {{ last_day }};
            delete from {{ target }}
            where plant_id = (
                select plant_id from store.work.plants
                where plant_key = {{ plant_key(first_day) }}
            ) and local_date between {{ local_date(first_day) }} and {{ local_date(last_day) }};
            insert into {{ target }} {{ compiled_code }};
        {% endcall %}
        {{ adapter.commit() }}
    {% endfor %}

    {{ return({'relations': [target]}) }}
{% endmaterialization %}
