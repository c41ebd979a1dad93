{# A capacity needs this many full discharges in all, and an efficiency the second. #}
{% set min_drop = 2 %}
{% set min_cycles = 4 %}

with months as (
    select
        plant_id,
        {{ local_month('days.day_id') }} as local_month,
        {{ sum_each(['days.charge_kwh', 'days.discharge_kwh']) }},
        if(
            sum(days.soc_drop) >= {{ min_drop }}, sum(days.dropped_kwh) / sum(days.soc_drop), null
        ) as measured_kwh,
        coalesce(measured_kwh, max(plants.battery_kwh)) as size_kwh,
        -- What is still in the battery at the month's end was not lost.
        coalesce(sum(days.soc_gain) * size_kwh, 0) as kept_kwh,
        sum(days.discharge_kwh) / coalesce(size_kwh, nullif(max(days.discharge_kwh), 0)) as turnover
    from {{ ref('int_site_days') }} as days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where plants.has_battery
    group by plant_id, local_month
)

select
    * replace ({{ tidy_each(['charge_kwh', 'discharge_kwh'], 3) }}),
    if(
        turnover >= {{ min_cycles }},
        {{ tidy('100 * (discharge_kwh + kept_kwh) / nullif(charge_kwh, 0)', 2) }},
        null
    ) as round_trip_efficiency_pct,
    {{ tidy('measured_kwh', 3) }} as capacity_kwh,
    {{ tidy('discharge_kwh / size_kwh', 2) }} as cycles
from months
