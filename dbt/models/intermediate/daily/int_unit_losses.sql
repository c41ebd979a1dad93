{{ config(materialized='table') }}

with units as (
    select
        days.*,
        units.device_id,
        units.dc_kw,
        units.share,
        {{ plant_key('days.day_id') }} as plant_key
    from {{ ref('int_output_days') }} as days
    inner join {{ ref('int_units') }} as units using (series_id, day_id)
    where units.is_priced
),

-- A unit without a yield of its own takes its share of the plant's: today's, else the last seen.
plant_days as (
    select
        day_id,
        sum(yield_kw) / sum(if(yield_kw is null, null, share)) as own_yield_kw,
        coalesce(
            last_value(own_yield_kw ignore nulls) over forwards,
            last_value(own_yield_kw ignore nulls) over backwards,
            -- A plant that was never seen to run is held to a common performance ratio.
            0.85 * sum(dc_kw) / sum(share)
        ) as plant_yield_kw
    from units
    group by plant_key, day_id
    window
        forwards as (partition by plant_key order by day_id asc),
        backwards as (partition by plant_key order by day_id desc)
),

intervals as (
    select
        held.*,
        held.light * coalesce(units.yield_kw, plant_days.plant_yield_kw * units.share)
            as unclipped_kw,
        if(
            held.is_curtailed or held.down_share > 0.5,
            least(unclipped_kw, units.limit_kw),
            held.power_kw / (1 - held.down_share)
        ) as possible_kw,
        if(units.limit_kw is null, 0, greatest(unclipped_kw - units.limit_kw, 0)) as clipped_kw
    from {{ ref('int_held_output') }} as held
    inner join units using (series_id, day_id)
    inner join plant_days using (day_id)
),

held as (
    select
        series_id,
        day_id,
        sum(if(is_curtailed, possible_kw * (1 - down_share) - power_kw, 0) * hours)
            as curtailment_kwh,
        sum(possible_kw * down_share * hours) as outage_kwh,
        sum(clipped_kw * hours) as clipping_kwh
    from intervals
    group by series_id, day_id
)

select
    units.day_id,
    units.device_id,
    greatest(coalesce(held.curtailment_kwh, 0), 0) as curtailment_kwh,
    greatest(coalesce(held.outage_kwh, 0), 0) as outage_kwh,
    if(units.limit_kw is null, null, units.clipping_kwh + coalesce(held.clipping_kwh, 0))
        as clipping_kwh
from units
left join held using (series_id, day_id)
