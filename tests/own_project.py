"""A small dbt project of an analyst's."""

FILES = {
    "dbt/seeds/rates.csv": "plant_id,rate\nnorth,0.25\n",
    "dbt/macros/twice.sql": "{% macro twice(x) %}2 * {{ x }}{% endmacro %}",
    "dbt/models/doubled.sql": """
        {{ config(materialized='view') }}
        select {{ twice('energy_kwh') }} as kwh from {{ ref('plant_daily') }}
    """,
    # `days_known` shows in which run a row was written.
    "dbt/models/earnings.sql": """
        {{ config(materialized='incremental') }}
        select
            local_date, energy_kwh * rate as earned,
            (select count(*) from {{ ref('plant_daily') }}) as days_known
        from {{ ref('plant_daily') }} join {{ ref('rates') }} using (plant_id)
        {% if is_incremental() %}
            where local_date > (select max(local_date) from {{ this }})
        {% endif %}
    """,
    "dbt/tests/no_day_is_small.sql": """
        {{ config(severity='warn') }}
        from {{ ref('earnings') }} where earned < 1e6
    """,
}


def write_files(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
