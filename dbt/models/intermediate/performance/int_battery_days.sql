{# A day tests a battery if surplus and demand each reach this share of its size. #}
{% set min_share = 0.1 %}
{# It rests if it moves less than this share of that. #}
{% set idle_share = 0.1 %}
{% set min_coverage = 0.9 %}
{% set days_to_confirm = 3 %}

with days as (
    select
        days.*,
        {{ min_share }} * coalesce(
            plants.battery_kwh,
            nullif(max(days.discharge_kwh) over (partition by plant_id), 0),
            plants.dc_capacity_kw
        ) as least_kwh,
        days.charge_kwh + days.discharge_kwh < {{ idle_share }} * least_kwh as is_faulty
    from {{ ref('int_site_days') }} as days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where plants.has_battery and days.coverage >= {{ min_coverage }}
)

select
    plant_id,
    'plant' as device_id,
    'battery_idle' as cause,
    {{ local_date('day_id') }} as local_date,
    is_faulty,
    {{ days_to_confirm }} as days_to_confirm,
    'The battery neither charged nor discharged, though the site had both surplus and demand'
        as finding
from days
where not is_faulty or import_kwh > least_kwh and (export_kwh > least_kwh or held_hours >= 1)
