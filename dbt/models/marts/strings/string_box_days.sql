{{ config(materialized='changed_days') }}

with counts as (
    select
        *,
        missing_strings > 0
        and lag(missing_strings, 1, 0) over by_day > 0
        and day_id - lag(day_id) over by_day <= 60 as is_confirmed
    from {{ on_changed_days(source('missing_strings', 'string_counts'), 60) }}
    window by_day as (partition by {{ plant_key('day_id') }}, box order by day_id)
),

-- Dead strings go on losing on a day without readings of the boxes.
boxes as (
    select
        * exclude (status, lost_kwh, revenue_lost, short_kwh),  -- noqa: RF02
        coalesce(levels.status, 'no_data') as status,
        -- No fault costs nothing, even where the plant's power is not known.
        coalesce(losses.lost_kwh, if(counts.missing_strings = 0, 0, null)) as lost_kwh,
        coalesce(losses.revenue_lost, if(counts.missing_strings = 0, 0, null)) as revenue_lost,
        coalesce(losses.short_kwh, if(counts.shortfall_pct = 0, 0, null)) as short_kwh
    from {{ on_changed_days(source('missing_strings', 'string_levels')) }} as levels
    left join counts using (day_id, box)
    full join {{ on_changed_days(ref('int_box_losses')) }} as losses using (day_id, device_id)
)

select
    plants.plant_id,
    boxes.device_id,
    {{ local_date('boxes.day_id') }} as local_date,
    boxes.status,
    boxes.missing_strings,
    coalesce(boxes.is_confirmed, false) as is_confirmed,
    {{ tidy('boxes.lost_kwh', 4) }} as energy_lost_kwh,
    if(priced.day_id is null, null, {{ tidy('boxes.revenue_lost', 4) }}) as revenue_lost,
    plants.currency,
    {{ tidy_each(['missing_estimate', 'estimate_error', 'healthy_current_a'], 3) }},
    boxes.region,
    boxes.string_count,
    {{ tidy('boxes.missing_strings * boxes.healthy_current_a', 3) }} as lost_current_a,
    {{ tidy('boxes.missing_strings * boxes.string_ah', 3) }} as lost_ah,
    {{ tidy('boxes.string_count * boxes.string_ah', 3) }} as ideal_ah,
    {{ tidy('100 * boxes.missing_strings / boxes.string_count', 3) }} as lost_pct,
    {{ tidy('boxes.offset_pct', 2) }} as offset_pct,
    coalesce(boxes.shortfall_pct > 0, false) as is_underperforming,
    {{ tidy('boxes.shortfall_pct', 2) }} as underperformance_pct,
    {{ tidy('boxes.short_kwh', 4) }} as underperformance_kwh
from boxes
{{ join_plant_of('boxes.day_id') }}
left join {{ ref('int_plant_balance') }} as priced
    on boxes.day_id = priced.day_id and priced.expected_revenue is not null
