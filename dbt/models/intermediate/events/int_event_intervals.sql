{{ config(materialized='view') }}

{# Less of the plant than this is a rounding error. #}
{% set min_share = 0.001 %}

with days as (
    select * from {{ ref('int_units') }}
    where {{ in_batch('day_id') }}
),

-- An inverter without a meter of its own bears its share of the loss of the meter above it.
units as (
    select
        days.*,
        case
            when days.is_priced then days.device_id
            when days.kind = 'inverter' then coalesce(parents.device_id, whole.device_id)
        end as meter_id,
        if(days.is_priced, 1, days.share / coalesce(parents.share, 1)) as meter_part
    from days
    left join days as parents
        on days.day_id = parents.day_id and days.parent_id = parents.device_id and parents.is_priced
    left join days as whole
        on days.day_id = whole.day_id and whole.device_id = 'plant' and whole.is_priced
),

shortages as (
    select * from {{ source('device_sums', 'device_shortages') }}
    where {{ in_batch('day_id') }}
),

stops as (
    select * from {{ ref('int_stops') }}
    where {{ in_batch('day_id') }}
),

marked as (
    select
        units.*,
        start_s,
        stops.code,
        stops.line,
        stops.origin_id,
        shortages.weight_kwh,
        coalesce(stops.state, 'limited') as state,
        coalesce(stops.category, 'curtailment') as category,
        coalesce(stops.origin, 'inferred') as origin,
        coalesce(stops.state = 'down' or shortages.is_limited and shortages.is_idle, false)
            as is_stopped
    from stops
    full join shortages using (day_id, device_id, start_s)
    inner join units using (day_id, device_id)
    where
        (stops.state is not null or shortages.is_limited)
        and (
            units.is_priced or units.is_counted or units.kind = 'inverter'
            or stops.state = 'no_communication'
        )
),

-- A meter's stop is that of its inverters, as far as they are seen.
covered as (
    select
        meters.day_id,
        meters.device_id,
        meters.start_s,
        sum(inverters.meter_part) as covered_part
    from marked as meters
    inner join marked as inverters
        on
            meters.day_id = inverters.day_id
            and meters.device_id = inverters.meter_id
            and meters.start_s + meters.grid_id // 7200
            between inverters.start_s and inverters.start_s + inverters.grid_id // 3600 - 1
    where meters.state = 'down' and inverters.state = 'down' and not inverters.is_priced
    group by all
),

intervals as (
    select
        marked.*,
        daylight.* exclude (day_id, grid_id, start_s),  -- noqa: RF02
        greatest(marked.meter_part - coalesce(covered.covered_part, 0), 0) as own_part,
        case
            when marked.state = 'down' then 'outage'
            when marked.state = 'limited' and marked.is_priced
                then if(marked.category = 'curtailment', 'curtailment', 'outage')
        end as pool
    from marked
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id, start_s)
    left join covered using (day_id, device_id, start_s)
    where marked.is_counted or marked.kind = 'inverter' or own_part > {{ min_share }}
)

select
    * exclude (weight_kwh),
    1e-9 + if(
        bool_and(is_priced) over (partition by day_id, meter_id, pool),
        coalesce(weight_kwh, 0),
        own_part * interval_s / 3600 * greatest(coalesce(corrected_poa, cos(radians(zenith))), 0)
    ) as weight
from intervals
