{% set price = price_over('spells.first_day', 'spells.last_day') %}

with spells as (
    select
        spells.* replace (  -- noqa: RF02
            if(moved.device_id is null, spells.cause, 'moved_strings') as cause,
            if(moved.device_id is null, spells.lost_kwh, 0) as lost_kwh,
            if(moved.device_id is null, spells.daily_kwh, 0) as daily_kwh
        )
    from {{ ref('int_string_spells') }} as spells
    left join {{ ref('int_moved_strings') }} as moved using (plant_id, device_id, first_day)
)

select
    spells.plant_id,
    spells.device_id,
    spells.first_day,
    spells.last_day,
    spells.cause,
    spells.closed_on,
    spells.closed_on is null as is_open,
    spells.is_start_unknown,
    spells.cause = 'underperformance' or spells.evaluated_days > 1 as is_confirmed,
    spells.evaluated_days,
    spells.most_missing_strings,
    spells.last_missing_strings,
    {{ tidy('spells.lost_kwh', 4) }} as energy_lost_kwh,
    {{ tidy('spells.lost_kwh * ' ~ price, 4) }} as revenue_lost,
    {{ tidy('spells.daily_kwh * ' ~ price, 4) }} as revenue_lost_per_day,
    plants.currency
from spells
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
