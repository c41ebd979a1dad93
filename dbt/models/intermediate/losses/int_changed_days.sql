{{ config(materialized='table') }}

{# These follow the blocks in which strings are counted, and the reach of a confirmation. #}
{% set block_days = 64 %}
{% set days_after = 16 %}
{% set days_before = 96 %}
{% set confirmation_days = 60 %}

with plants as (
    select
        plant_id,
        plant_key,
        {{ day_id('plant_key', 0) }} as least_day,
        {{ day_id('plant_key + 1', 0) }} - 1 as most_day,
        plant_id in (
            select series.plant_id from {{ source('raw', 'series') }} as series
            where series.signal = 'dc_current'
        ) as has_boxes
    from {{ source('settings', 'plants') }}
),

known_days as (
    select
        first_day,
        last_day
    from {{ source('settings', 'batches') }}
    union all
    select
        min(day_id) as first_day,
        max(day_id) as last_day
    from {{ ref('int_plant_days') }}
    group by plant_id
),

reaches as (
    select
        plants.*,
        batches.first_day - ({{ block_days }} + {{ days_after }}) as from_day,
        batches.last_day + ({{ block_days }} + {{ days_before }} + {{ confirmation_days }})
            as to_day
    from {{ source('settings', 'batches') }} as batches
    inner join plants on {{ plant_key('batches.first_day') }} = plants.plant_key
    where plants.has_boxes
    union all
    select
        plants.*,
        changes.first_day as from_day,
        changes.last_day as to_day
    from {{ source('hourly_ledger', 'ledger_changes') }} as changes
    inner join plants using (plant_id)
    union all
    -- A ledger that broke down, or has lost its input, has cleared all its rows.
    select
        plants.*,
        days.first_day as from_day,
        days.last_day as to_day
    from known_days as days
    inner join plants on {{ plant_key('days.first_day') }} = plants.plant_key
    anti join {{ source('hourly_ledger', 'ledger_digests') }} as booked
        on plants.plant_key = {{ plant_key('booked.day_id') }}
)

select distinct
    plant_id,
    day_id::integer as day_id,
    {{ local_date('day_id') }} as local_date
from reaches
cross join
    unnest(range(greatest(from_day, least_day), least(to_day, most_day) + 1)) as days (day_id)
