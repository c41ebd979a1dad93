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

-- A device's repairs are undone one after the other, so that no kWh is earned twice.
undone as (
    select
        recoveries.order_id,
        recoveries.repaired_on,
        made.*,
        coalesce(product(recoveries.unrepaired_share) over (
            partition by made.day_id, made.device_id
            order by
                len(recoveries.meter_ids) asc, recoveries.repaired_on desc, recoveries.order_id asc
            rows between unbounded preceding and 1 preceding
        ), 1) as with_share,
        with_share * recoveries.unrepaired_share as without_share,
        made.actual_kwh - made.free_kwh + made.held_kwh as uncapped_kwh,
        made.held_kwh - made.spare_kwh as capped_kwh
    from recoveries
    inner join made using (plant_id, meter_id)
    where made.local_date between recoveries.repaired_on and least(
        recoveries.repaired_on + {{ max_days }}, recoveries.relapsed_on
    ) - 1
),

-- Under its own cap, a weaker array would have given as much, unless it is too weak to reach it.
gains as (
    select
        *,
        greatest((1 - without_share) * uncapped_kwh - capped_kwh, 0)
        - greatest((1 - with_share) * uncapped_kwh - capped_kwh, 0) as held_gain_kwh
    from undone
),

spare as (
    select
        day_id,
        sum(spare_kwh) as spare_kwh
    from made
    group by day_id
),

-- Under the plant's limit, the other devices would have filled the room.
days as (
    select
        gains.*,
        (gains.with_share - gains.without_share) * gains.free_kwh
        + gains.held_gain_kwh * greatest(
            1 - spare.spare_kwh / nullif(sum(gains.held_gain_kwh) over (partition by day_id), 0), 0
        ) as regained_kwh
    from gains
    inner join spare using (day_id)
)

select
    plant_id,
    order_id,
    repaired_on,
    date_trunc('month', local_date)::date as local_month,
    {{ tidy('sum(regained_kwh)', 3) }} as regained_kwh,
    {{ tidy('sum(regained_kwh * price_per_kwh)', 3) }} as regained_revenue,
    {{ tidy('sum(if(price_per_kwh is null, regained_kwh, 0))', 3) }} as unpriced_kwh
from days
group by all
