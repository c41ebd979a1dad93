{{ config(materialized='table') }}

{# Nobody would have left a fault for longer, so a repair earns for this many days. #}
{% set max_days = 365 %}
{# In an hour that lost less than this share of its output to a cap, the device ran freely. #}
{% set max_held_share = 0.01 %}

with recoveries as (
    select
        *,
        unnest(meter_ids) as meter_id
    from {{ ref('int_recoveries') }}
    -- Shade also ends with the season, and would then not have stayed.
    where cause != 'shading'
),

held as (
    select
        day_id,
        device_id,
        hour_s,
        sum(lost_kwh) as held_kwh
    from {{ source('hourly_ledger', 'hourly_losses') }}
    where cause in ('curtailment', 'clipping')
    group by all
),

made as (
    select
        plants.plant_id,
        hours.device_id as meter_id,
        {{ local_date('hours.day_id') }} as local_date,
        sum(hours.actual_kwh) as actual_kwh,
        coalesce(sum(held.held_kwh), 0) as held_kwh,
        sum(if(held.held_kwh > {{ max_held_share }} * hours.actual_kwh, 0, hours.actual_kwh))
            as free_kwh,
        weighted_avg(hours.price_per_kwh, greatest(hours.actual_kwh, 1e-9)) as price_per_kwh
    from {{ source('hourly_ledger', 'hourly_balance') }} as hours
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('hours.day_id') }} = plants.plant_key
    semi join recoveries
        on plants.plant_id = recoveries.plant_id and hours.device_id = recoveries.meter_id
    left join held
        on
            hours.day_id = held.day_id
            and hours.device_id = held.device_id
            and hours.hour_s = held.hour_s
    group by all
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
