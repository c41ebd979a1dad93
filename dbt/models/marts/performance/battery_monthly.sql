{# A capacity needs this many full discharges in all, and an efficiency the second. #}
{% set min_drop = 2 %}
{% set min_cycles = 4 %}

with months as (
    select
        plant_id,
        {{ local_month('days.day_id') }} as local_month,
        sum(days.charge_kwh) as charged,
        sum(days.discharge_kwh) as discharged,
        if(
            sum(days.soc_drop) >= {{ min_drop }}, sum(days.dropped_kwh) / sum(days.soc_drop), null
        ) as measured_kwh,
        coalesce(measured_kwh, max(plants.battery_kwh)) as size_kwh,
        -- What is still in the battery at the month's end was not lost.
        coalesce(sum(days.soc_gain) * size_kwh, 0) as kept_kwh,
        discharged / coalesce(size_kwh, nullif(max(days.discharge_kwh), 0)) as turnover
    from {{ ref('int_site_days') }} as days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where plants.has_battery
    group by plant_id, local_month
)

select
    plant_id,
    local_month,
    {{ tidy('charged', 3) }} as charge_kwh,
    {{ tidy('discharged', 3) }} as discharge_kwh,
    if(
        turnover >= {{ min_cycles }},
        {{ tidy('100 * (discharged + kept_kwh) / nullif(charged, 0)', 2) }},
        null
    ) as round_trip_efficiency_pct,
    {{ tidy('measured_kwh', 3) }} as capacity_kwh,
    {{ tidy('discharged / size_kwh', 2) }} as cycles
from months
