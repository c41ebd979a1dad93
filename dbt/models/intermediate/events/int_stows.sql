{{ config(materialized='view') }}

with losses as (
    select
        plant_id,
        local_date,
        energy_lost_kwh,
        revenue_lost
    from {{ ref('loss_ledger') }}
    where cause = 'stow'
),

spans as (
    select
        spans.*,
        plants.plant_id,
        spans.to_s - spans.from_s as length_s,
        length_s / sum(length_s) over (partition by spans.day_id) as day_share,
        -- A stow that lasts until dusk and is there at dawn goes on.
        coalesce(
            spans.is_from_dawn
            and lag(spans.is_until_dusk) over by_time
            and spans.day_id - lag(spans.day_id) over by_time = 1,
            false
        ) as is_continued
    from {{ source('tracker_stow', 'stow_spans') }} as spans
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('spans.day_id') }} = plants.plant_key
    where spans.device_id = 'plant'
    window by_time as (partition by plants.plant_id order by spans.from_s)
),

numbered as (
    select
        spans.*,
        losses.energy_lost_kwh,
        losses.revenue_lost,
        count_if(not spans.is_continued) over (partition by spans.plant_id order by spans.from_s)
            as spell
    from spans
    left join losses
        on spans.plant_id = losses.plant_id and {{ local_date('spans.day_id') }} = losses.local_date
)

select
    plant_id,
    'plant' as device_id,
    'weather' as category,
    'stow' as code,
    if(bool_or(is_commanded), 'status', 'inferred') as origin,
    min(from_s) as from_s,
    max(to_s) as to_s,
    sum(length_s) / 3600 as sunlit_hours,
    0 as stopped_hours,
    sum(energy_lost_kwh * day_share) as lost_kwh,
    sum(revenue_lost * day_share) as revenue_lost,
    arg_max(is_until_dusk, from_s) as lasts_the_day,
    max(day_id) as last_day_id
from numbered
group by plant_id, spell
