{{ config(materialized='table') }}

{# These follow the blocks in which strings are counted, and the reach of a confirmation. #}
{% set block_days = 64 %}
{% set days_after = 16 %}
{% set days_before = 96 %}
{% set confirmation_days = 60 %}
{# Replacing this many unchanged days is quicker than another statement. #}
{% set max_gap_days = 31 %}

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
    -- An analysis that broke down has cleared all its rows.
    select
        plants.*,
        plants.least_day as from_day,
        plants.most_day as to_day
    from plants
    inner join {{ source('analyses', 'analysis_status') }} as status using (plant_id)
    where status.analysis = 'hourly_ledger' and status.status = 'error'
),

marked as (
    select
        *,
        coalesce(from_day > {{ max_gap_days }} + max(to_day) over (
            partition by plant_id order by from_day
            range between unbounded preceding and 1 preceding
        ), true) as is_apart
    from reaches
),

numbered as (
    select
        *,
        count_if(is_apart) over (partition by plant_id order by from_day) as part
    from marked
)

select
    plant_id,
    has_boxes,
    greatest(min(from_day), min(least_day)) as first_day,
    least(max(to_day), max(most_day)) as last_day,
    {{ local_date('first_day') }} as first_date,
    {{ local_date('last_day') }} as last_date
from numbered
group by plant_id, has_boxes, part
