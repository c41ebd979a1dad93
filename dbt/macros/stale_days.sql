{#
    Incremental by stale plant-day. The model is run once for each range in work.joint_batches,
    with the range in two DuckDB variables, so that memory does not grow with the history.
    With --full-refresh, it is run for all days instead. A model with `by_month` in its meta keeps
    each month under the day_id of its first day, so its ranges begin there.
#}
{% materialization stale_days, adapter='duckdb' %}
    {% set target = this.incorporate(type='table') %}
    {% set ranges = run_query(
        all_days() if should_full_refresh() else 'from store.work.joint_batches order by 1'
    ) %}

    {% call statement('main') %}
        {{ create_empty(target, compiled_code) }}
    {% endcall %}
    {{ adapter.commit() }}

    {% for first_day, last_day in ranges.rows %}
        {% call statement('batch') %}
            set variable first_day = {{ month_id(first_day) if config.meta_get('by_month') else first_day }};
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

{% macro create_empty(target, query) %}
    set variable first_day = -9999;
    set variable last_day = -9999;
    create {{ 'or replace table' if should_full_refresh() else 'table if not exists' }} {{ target }}
    as select * from ({{ query }}) limit 0;
{% endmacro %}

{# Ranges that leave out no day of any plant, each of some five million readings. #}
{% macro all_days() %}
    with days as (
        select
            day_id,
            {{ plant_key('day_id') }} as plant_key,
            floor(sum(sum(row_count)) over (partition by plant_key order by day_id) / 5e6) as batch
        from store.raw.series_days
        group by day_id, plant_key
    )

    select
        coalesce(lag(max(day_id)) over by_day + 1, {{ day_id('plant_key', 0) }}) as first_day,
        if(lead(batch) over by_day is null, {{ day_id('plant_key + 1', 0) }} - 1, max(day_id))
    from store.work.plants
    left join days using (plant_key)
    group by plant_key, batch
    window by_day as (partition by plant_key order by batch)
    order by first_day
{% endmacro %}
