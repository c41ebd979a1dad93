{{ config(materialized='table') }}

with parts as (
    select
        day_id,
        event_id,
        weighted_avg(excused_share, contract_hours + 1e-9) as excused_share
    from {{ ref('int_event_parts') }}
    group by all
),

-- An inverter without a meter of its own has the losses of its events.
losses as (
    select
        plants.plant_id,
        losses.*,
        events.category,
        coalesce(
            parts.excused_share,
            list_contains(plants.excused, coalesce(events.category, losses.cause))::double
        ) as excused_share,
        if(losses.device_id = 'plant', coalesce(events.device_id, 'plant'), losses.device_id)
            as unit_id
    from {{ ref('int_daily_losses') }} as losses
    {{ join_plant_of('losses.day_id') }}
    left join {{ ref('int_events') }} as events using (event_id)
    left join parts using (day_id, event_id)
    where losses.cause in ('outage', 'curtailment')
)

select
    plant_id,
    day_id,
    if(grouping(unit_id) = 1, 'plant', unit_id) as device_id,
    sum(lost_kwh) filter (cause = 'outage') as outage_kwh,
    sum(contracted_kwh * (1 - excused_share)) as unexcused_kwh,
    sum(lost_kwh) filter (category = 'fault') as fault_kwh,
    sum(revenue_lost) filter (category = 'fault') as fault_revenue
from losses
group by grouping sets ((plant_id, day_id, unit_id), (plant_id, day_id))
having grouping(unit_id) = 1 or unit_id != 'plant'
