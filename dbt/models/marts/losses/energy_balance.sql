{# With less of the plant assessed, a day's balance is partial. #}
{% set min_assessed_share = 0.9 %}

with devices as (
    select
        day_id,
        sum(expected_kwh - actual_kwh) as lost_kwh,
        first(reference order by expected_kwh desc, meter_id asc) as reference,
        bool_or(is_withheld) as is_withheld,
        max(reference_days) as reference_days
    from {{ ref('int_device_balance') }}
    group by day_id
),

days as (
    select
        days.plant_id,
        days.day_id,
        days.energy_kwh,
        devices.* exclude (day_id),  -- noqa: RF02
        least(
            days.coverage,
            1,
            if(devices.reference in ('peers', 'envelope'), 1, days.irradiance_coverage)
        ) as assessed_share
    from {{ ref('int_plant_days') }} as days
    left join devices using (day_id)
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
