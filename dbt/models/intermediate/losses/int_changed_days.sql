{{ config(materialized='table') }}

{# These follow the blocks in which strings are counted, and the reach of a confirmation. #}
{% set block_days = 64 %}
{% set days_after = 16 %}
{% set days_before = 96 %}
{% set confirmation_days = 60 %}

with known_days as (
    select * from {{ source('settings', 'batches') }}
    union all
    select
        min(day_id) as first_day,
        max(day_id) as last_day
    from {{ ref('int_plant_days') }}
    group by plant_id
),

reaches as (
    select
        batches.first_day,
        batches.last_day + {{ block_days + days_before + confirmation_days }} as last_day,
        {{ block_days + days_after }} as earlier_days
    from {{ source('settings', 'batches') }} as batches
    {{ join_plant_of('batches.first_day') }}
    semi join {{ source('raw', 'series') }} as series
        on plants.plant_id = series.plant_id and series.signal = 'dc_current'
    union all by name
    select * from {{ source('hourly_ledger', 'ledger_changes') }}
    union all by name
    -- A ledger that broke down, or has lost its input, has cleared all its rows.
    select days.* from known_days as days
    anti join {{ source('hourly_ledger', 'ledger_digests') }} as booked
        on {{ plant_key('days.first_day') }} = {{ plant_key('booked.day_id') }}
),

days as (
    select
        first_day,
        {{ each_day('greatest(first_day - coalesce(earlier_days, 0), 0)', 'last_day') }} as day_id
    from reaches
)

select distinct * exclude (first_day) from {{ with_date('days') }}
where {{ plant_key('day_id') }} = {{ plant_key('first_day') }}
