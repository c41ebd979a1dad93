{#
    The `rows` with the column `run`, which numbers the runs of each of the `keys` along `order`. A
    row begins a run unless `continues` is true. That condition may use the window `by_time` over
    the key's rows, and for a numeric order the window `earlier` over those before the row.
#}
{% macro numbered_runs(rows, keys, order, continues) -%}
    (
        select
            *,
            count_if(is_first) over (partition by {{ keys }} order by {{ order }}) as run
        from (
            select *, ({{ continues }}) is not true as is_first from {{ rows }}
            window by_time as (partition by {{ keys }} order by {{ order }})
            {% if 'over earlier' in continues -%}
                , earlier as (by_time range between unbounded preceding and 1 preceding)
            {%- endif %}
        )
    ) as runs
{%- endmacro %}

{# A row for each day from `first` to `last`. Unlike a join on a range, it grows linearly. #}
{% macro each_day(first, last) -%}
    {{ first }} + unnest(range({{ last }} - {{ first }} + 1))::integer
{%- endmacro %}
