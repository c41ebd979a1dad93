{{ config(materialized='changed_days') }}
-- depends_on: {{ ref('int_changed_days') }}

with counts as (
    select
        *,
        missing_strings > 0
        and lag(missing_strings, 1, 0) over by_day > 0
        and day_id - lag(day_id) over by_day <= 60 as is_confirmed
    from {{ source('missing_strings', 'string_counts') }}
    where {{ in_batch('day_id', 60) }}
    window by_day as (partition by {{ plant_key('day_id') }}, box order by day_id)
),

boxes as (
    select
        levels.*,
        counts.* exclude (day_id, box),  -- noqa: RF02
        -- No fault costs nothing, even where the plant's power is not known.
        if(
            counts.missing_strings = 0,
            0,
            counts.missing_strings * levels.string_ah * levels.kwh_per_ah
        ) as lost_kwh,
        if(
            counts.shortfall_pct = 0,
            0,
            counts.shortfall_pct / 100 * levels.string_count * levels.string_ah * levels.kwh_per_ah
        ) as short_kwh
    from {{ source('missing_strings', 'string_levels') }} as levels
    left join counts using (day_id, box)
    where {{ in_batch('levels.day_id') }}
)

select
    plants.plant_id,
    boxes.device_id,
    {{ local_date('boxes.day_id') }} as local_date,
    boxes.status,
    boxes.missing_strings,
    coalesce(boxes.is_confirmed, false) as is_confirmed,
    {{ tidy('boxes.lost_kwh', 4) }} as energy_lost_kwh,
    {{ tidy('boxes.lost_kwh * coalesce(prices.mean_price_per_kwh, plants.tariff_per_kwh)', 4) }}
        as revenue_lost,
    plants.currency,
    {{ tidy('boxes.missing_estimate', 3) }} as missing_estimate,
    {{ tidy('boxes.estimate_error', 3) }} as estimate_error,
    boxes.region,
    boxes.string_count,
    {{ tidy('boxes.healthy_current_a', 3) }} as healthy_current_a,
    {{ tidy('boxes.missing_strings * boxes.healthy_current_a', 3) }} as lost_current_a,
    {{ tidy('boxes.missing_strings * boxes.string_ah', 3) }} as lost_ah,
    {{ tidy('boxes.string_count * boxes.string_ah', 3) }} as ideal_ah,
    {{ tidy('100 * boxes.missing_strings / boxes.string_count', 3) }} as lost_pct,
    {{ tidy('boxes.offset_pct', 2) }} as offset_pct,
    coalesce(boxes.shortfall_pct > 0, false) as is_underperforming,
    {{ tidy('boxes.shortfall_pct', 2) }} as underperformance_pct,
    {{ tidy('boxes.short_kwh', 4) }} as underperformance_kwh
from boxes
inner join {{ source('settings', 'plants') }} as plants
    on {{ plant_key('boxes.day_id') }} = plants.plant_key
left join {{ ref('int_price_days') }} as prices using (day_id)
