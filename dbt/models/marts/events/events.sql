with losses as (
    select
        event_id,
        {{ sum_each(['lost_kwh', 'revenue_lost', 'unpriced_kwh']) }}
    from {{ ref('int_daily_losses') }}
    where event_id is not null
    group by event_id
),

-- An event on days that the ledger has booked cost nothing if it has no rows there.
assessed as (
    select
        claims.event_id,
        0 as no_kwh,
        0 * max(balance.expected_revenue) as no_revenue
    from {{ ref('int_claims') }} as claims
    inner join {{ ref('int_plant_balance') }} as balance using (day_id)
    where claims.event_id is not null
    group by claims.event_id
)

select
    events.* replace (  -- noqa: RF02
        nullif(events.note, '') as note,
        try_cast(events.recorded_at_utc as timestamp) as recorded_at_utc,
        {{ tidy_each(['events.sunlit_hours', 'events.stopped_hours'], 3) }}
    ),
    make_timestamp(events.from_s * 1000000) as started_at_utc,
    make_timestamp(events.end_s * 1000000) as ended_at_utc,
    {{ tidy('coalesce(losses.lost_kwh, assessed.no_kwh)') }} as energy_lost_kwh,
    {{ tidy('coalesce(losses.revenue_lost, assessed.no_revenue)') }} as revenue_lost,
    {{ tidy('coalesce(losses.unpriced_kwh, 0)') }} as unpriced_kwh
from {{ ref('int_events') }} as events
left join losses using (event_id)
left join assessed using (event_id)
-- A limit that held nothing back is no event, unless a user or a code tells of it.
where
    not coalesce(events.is_limit, false) or losses.lost_kwh > 0 or events.origin = 'user'
    or events.origin = 'status' and events.code != 'setpoint'
