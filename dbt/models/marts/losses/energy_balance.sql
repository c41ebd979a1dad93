{# With less of the plant assessed, a day's balance is partial. #}
{% set min_assessed_share = 0.9 %}

with learned as (
    select
        booked.day_id,
        max(rates.reference_days) as reference_days
    from {{ source('hourly_ledger', 'ledger_days') }} as booked
    {{ join_plant_of('booked.day_id') }}
    inner join {{ source('expected_energy', 'degradation_rates') }} as rates
        on plants.plant_id = rates.plant_id and booked.meter_id = rates.device_id
    group by all
),

days as (
    select
        days.*,
        devices.expected_kwh - devices.actual_kwh as lost_kwh,
        devices.reference,
        learned.reference_days,
        withheld.plant_id is not null as is_withheld,
        least(
            days.coverage,
            1,
            if(devices.reference in ('peers', 'envelope'), 1, days.irradiance_coverage)
        ) as assessed_share
    from {{ ref('int_plant_days') }} as days
    left join {{ ref('int_plant_balance') }} as devices using (plant_id, day_id)
    left join learned on devices.day_id = learned.day_id
    left join {{ ref('int_withheld_ledgers') }} as withheld using (plant_id)
)

select
    plant_id,
    {{ local_date('day_id') }} as local_date,
    case
        when energy_kwh is null then 'no_power'
        when is_withheld then 'withheld'
        when lost_kwh is null then 'no_irradiance'
        when assessed_share < {{ min_assessed_share }} then 'partial'
        else 'ok'
    end as status,
    -- Energy that a meter saw and no device's reference covers is taken as it is.
    {{ tidy('energy_kwh + lost_kwh') }} as expected_kwh,
    {{ tidy('energy_kwh') }} as actual_kwh,
    {{ tidy('lost_kwh') }} as energy_lost_kwh,
    {{ tidy('100 * assessed_share', 3) }} as assessed_pct,
    coalesce(reference_days, 0)::integer as reference_days,
    reference
from days
