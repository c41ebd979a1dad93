{# Nobody would have left a fault for longer, so a repair earns for this many days. #}
{% set max_days = 365 %}

with recoveries as (
    select
        *,
        unnest(meter_ids) as meter_id,
        least(repaired_on + {{ max_days }}, relapsed_on) as ends_on
    from {{ ref('int_recoveries') }}
    -- Shade also ends with the season, and would then not have stayed.
    where cause != 'shading'
),

-- From one of these days to the next, the same repairs earn on a meter.
cuts as (
    select distinct
        plant_id,
        meter_id,
        unnest([repaired_on, ends_on]) as cut_on
    from recoveries
),

-- A device's repairs are undone one after the other, so that no kWh is earned twice.
undone as (
    select
        cuts.*,
        recoveries.order_id,
        recoveries.repaired_on,
        coalesce(product(recoveries.unrepaired_share) over (
            partition by plant_id, meter_id, cuts.cut_on
            order by
                len(recoveries.meter_ids) asc, recoveries.repaired_on desc, recoveries.order_id asc
            rows between unbounded preceding and 1 preceding
        ), 1) as with_share,
        with_share * recoveries.unrepaired_share as without_share
    from cuts
    inner join recoveries using (plant_id, meter_id)
    where cuts.cut_on between recoveries.repaired_on and recoveries.ends_on - 1
),

made as (
    select
        days.*,
        cuts.meter_id,
        cuts.cut_on,
        sum(days.spare_kwh) over (partition by days.day_id) as plant_spare_kwh,
        days.actual_kwh - days.free_kwh + days.held_kwh as uncapped_kwh,
        days.held_kwh - days.spare_kwh as capped_kwh
    from {{ ref('int_device_balance') }} as days
    semi join recoveries using (plant_id)
    asof left join cuts
        on
            days.plant_id = cuts.plant_id
            and days.device_id = cuts.meter_id
            and days.local_date >= cuts.cut_on
),

-- Under its own cap, a weaker array would have given as much, unless it is too weak to reach it.
gains as not materialized (
    select
        made.*,
        undone.order_id,
        undone.repaired_on,
        (undone.with_share - undone.without_share) * made.free_kwh as free_gain_kwh,
        greatest((1 - undone.without_share) * made.uncapped_kwh - made.capped_kwh, 0)
        - greatest((1 - undone.with_share) * made.uncapped_kwh - made.capped_kwh, 0)
            as held_gain_kwh
    from made
    inner join undone using (plant_id, meter_id, cut_on)
),

-- Under the plant's limit, the other devices would have filled the room.
limited as (
    select
        day_id,
        least(max(plant_spare_kwh) / nullif(sum(held_gain_kwh), 0), 1) as filled_share
    from gains
    where plant_spare_kwh > 0
    group by day_id
),

days as (
    select
        gains.*,
        gains.free_gain_kwh + gains.held_gain_kwh * (1 - coalesce(limited.filled_share, 0)) as kwh
    from gains
    left join limited using (day_id)
)

select
    plant_id,
    days.order_id,
    days.repaired_on,
    date_trunc('month', days.local_date)::date as local_month,
    {{ tidy('sum(days.kwh)', 3) }} as regained_kwh,
    {{ tidy('sum(days.kwh * days.price_per_kwh)', 3) }} as regained_revenue,
    {{ tidy('sum(if(days.price_per_kwh is null, days.kwh, 0))', 3) }} as unpriced_kwh,
    plants.currency
from days
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
group by all
