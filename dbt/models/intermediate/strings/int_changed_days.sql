{{ config(materialized='table') }}

{# These follow the blocks in which strings are counted, and the reach of a confirmation. #}
{% set block_days = 64 %}
{% set days_after = 16 %}
{% set days_before = 96 %}
{% set confirmation_days = 60 %}

-- The batches are final once the sensors are judged: {{ source('sensor_check', 'sensor_spells') }}
with reaches as (
    select
        {{ plant_key('first_day') }} as plant_key,
        greatest(
            first_day - ({{ block_days }} + {{ days_after }}), {{ day_id('plant_key', 0) }}
        ) as from_day,
        least(
            last_day + ({{ block_days }} + {{ days_before }} + {{ confirmation_days }}),
            {{ day_id('plant_key + 1', 0) }} - 1
        )
            as to_day,
        coalesce(from_day > lag(to_day) over (partition by plant_key order by first_day), true)
            as is_apart
    from {{ source('settings', 'batches') }}
),

numbered as (
    select
        *,
        count_if(is_apart) over (partition by plant_key order by from_day) as part
    from reaches
)

select
    plants.plant_id,
    min(numbered.from_day) as first_day,
    max(numbered.to_day) as last_day,
    {{ local_date('first_day') }} as first_date,
    {{ local_date('last_day') }} as last_date
from numbered
inner join {{ source('settings', 'plants') }} as plants using (plant_key)
where
    plants.plant_id in (
        select series.plant_id from {{ source('raw', 'series') }} as series
        where series.signal = 'dc_current'
    )
group by plants.plant_id, numbered.part
