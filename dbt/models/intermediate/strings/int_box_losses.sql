{{ config(materialized='changed_days') }}

with booked as (
    select
        day_id,
        device_id as ledger_id,
        {{ sum_each(['lost_kwh', 'revenue_lost']) }}
    from {{ on_changed_days(ref('int_daily_losses')) }}
    where cause = 'strings'
    group by all
),

dead as (
    select
        dead.plant_id,
        dead.day_id,
        dead.device_id,
        dead.missing_strings
        / sum(dead.missing_strings) over (partition by dead.day_id, dead.ledger_id) as part,
        part * coalesce(booked.lost_kwh, 0) as lost_kwh,
        part * if(booked.day_id is null, 0 * balance.expected_revenue, booked.revenue_lost)
            as revenue_lost
    from {{ on_changed_days(ref('int_dead_strings')) }} as dead
    inner join {{ on_changed_days(ref('int_device_balance')) }} as balance
        on dead.day_id = balance.day_id and dead.ledger_id = balance.device_id
    left join booked on dead.day_id = booked.day_id and dead.ledger_id = booked.ledger_id
),

-- No cause of the ledger: a weak box's share of the energy that its device was expected to make.
weak as (
    select
        balance.plant_id,
        balance.day_id,
        levels.device_id,
        counts.shortfall_pct / 100 * levels.string_count / meters.string_count as share,
        share * balance.expected_kwh as short_kwh,
        share * balance.expected_revenue as short_revenue
    from {{ on_changed_days(source('missing_strings', 'string_counts')) }} as counts
    inner join {{ source('missing_strings', 'string_levels') }} as levels using (day_id, box)
    inner join {{ ref('int_box_meters') }} as meters using (device_id)
    inner join {{ on_changed_days(ref('int_device_balance')) }} as balance
        on
            counts.day_id = balance.day_id
            and meters.plant_id = balance.plant_id
            and meters.meter_id = balance.device_id
    where counts.shortfall_pct > 0
)

select
    * exclude (part, share),  -- noqa: RF02
    {{ local_date('day_id') }} as local_date
from dead
full join weak using (plant_id, day_id, device_id)
