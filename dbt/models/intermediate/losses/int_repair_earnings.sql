{{ config(materialized='table') }}

{# Nobody would have left a fault for longer, so a repair earns for this many days. #}
{% set max_days = 365 %}

with recoveries as (
    select
        *,
        unnest(meter_ids) as meter_id
    from {{ ref('int_recoveries') }}
    -- Shade also ends with the season, and would then not have stayed.
    where cause != 'shading'
),

made as (
    select
        plants.plant_id,
        days.*,
        days.device_id as meter_id,
        {{ local_date('days.day_id') }} as local_date
    from {{ ref('int_daily_balance') }} as days
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('days.day_id') }} = plants.plant_key
),

-- Under a cap, a weaker array would have given as much, unless it is too weak to reach the cap.
days as (
    select
        recoveries.order_id,
        recoveries.repaired_on,
        made.*,
        greatest(
            made.free_kwh * (1 - recoveries.unrepaired_share),
            made.actual_kwh - (made.actual_kwh + made.held_kwh) * recoveries.unrepaired_share
        ) as regained_kwh
    from recoveries
    inner join made using (plant_id, meter_id)
    where made.local_date between recoveries.repaired_on and least(
        recoveries.repaired_on + {{ max_days }}, recoveries.relapsed_on
    ) - 1
)

select
    plant_id,
    order_id,
    repaired_on,
    date_trunc('month', local_date)::date as local_month,
    {{ tidy('sum(regained_kwh)', 3) }} as regained_kwh,
    {{ tidy('sum(regained_kwh * price_per_kwh)', 3) }} as regained_revenue
from days
group by all
