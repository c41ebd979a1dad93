with boxes as (
    select
        days.*,
        plants.plant_id,
        plants.tariff_per_kwh,
        plants.currency
    from {{ source('results', 'string_box_days') }} as days
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('days.day_id') }} = plants.plant_key
),

confirmed as (
    select
        day_id,
        device_id,
        missing_strings > 0
        and lag(missing_strings, 1, 0) over (partition by plant_id, device_id order by day_id) > 0
            as is_confirmed
    from boxes
    where missing_strings is not null
)

select
    boxes.plant_id,
    boxes.device_id,
    {{ local_date('boxes.day_id') }} as local_date,
    boxes.status,
    boxes.missing_strings,
    coalesce(confirmed.is_confirmed, false) as is_confirmed,
    {{ tidy('boxes.energy_lost_kwh', 4) }} as energy_lost_kwh,
    {{ tidy('boxes.energy_lost_kwh * boxes.tariff_per_kwh', 4) }} as revenue_lost,
    boxes.currency,
    {{ tidy('boxes.missing_estimate', 3) }} as missing_estimate,
    boxes.region,
    {{ tidy('boxes.healthy_current_a', 3) }} as healthy_current_a,
    {{ tidy('boxes.lost_current_a', 3) }} as lost_current_a,
    {{ tidy('boxes.lost_pct', 3) }} as lost_pct
from boxes
left join confirmed using (day_id, device_id)
