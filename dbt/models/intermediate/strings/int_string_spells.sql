{{ config(materialized='table') }}

{# Of a box's healthy days only those near a fault matter, so that years need no sorting. #}
{% set block_days = 32 %}

with estimates as not materialized (
    select
        *,
        {{ plant_key('day_id') }} as plant_key,
        day_id // {{ block_days }} as block,
        missing_strings > 0 or coalesce(shortfall_pct > 0, false) as is_faulty
    from {{ source('missing_strings', 'string_counts') }}
    where missing_strings is not null
),

blocks as (
    select
        plant_key,
        box,
        block,
        min(day_id) as day_id,
        bool_or(is_faulty) as has_fault
    from estimates
    group by all
),

evaluated as (
    select estimates.* from estimates
    inner join blocks using (plant_key, box, block)
    where blocks.has_fault
    union all by name
    select * from blocks
    where not has_fault
),

-- A day without an estimate neither ends a spell nor adds to it.
faulty as (
    select
        *,
        missing_strings > 0 as is_missing,
        lag(if(is_faulty, is_missing, null)) over days as was_missing,
        lag(day_id) over days as day_before,
        lead(day_id) over days as day_after
    from evaluated
    window days as (partition by plant_key, box order by day_id)
    qualify is_faulty
),

spells as (
    select
        plant_key,
        box,
        if(is_missing, 'missing_strings', 'underperformance') as cause,
        {{ first_and_last_day('day_id') }},
        bool_or(day_before is null) as is_start_unknown,
        {{ local_date('arg_max_null(day_after, day_id)') }} as closed_on,
        count(*)::integer as evaluated_days,
        max(missing_strings) as most_missing_strings,
        arg_max(missing_strings, day_id) as last_missing_strings,
        list_sort(list(day_id)) as counted_days,
        list(missing_strings order by day_id) as counts
    from {{ numbered_runs('faulty', 'plant_key, box', 'day_id', 'is_missing = was_missing') }}
    group by plant_key, box, is_missing, run
),

-- Each day has every box that can be counted.
boxes as (
    select
        {{ plant_key('day_id') }} as plant_key,
        box,
        device_id,
        string_count
    from {{ source('missing_strings', 'string_levels') }}
    where day_id in (
        select max(blocks.day_id) from blocks
        group by blocks.plant_key
    )
)

select
    plants.plant_id,
    boxes.device_id,
    boxes.string_count,
    spells.* exclude (plant_key, box)  -- noqa: RF02
from spells
inner join boxes using (plant_key, box)
inner join {{ source('settings', 'plants') }} as plants using (plant_key)
