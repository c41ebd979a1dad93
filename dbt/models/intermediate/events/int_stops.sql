{{ config(materialized='stale_days') }}

{# A stop follows a negative price if it begins and ends within this long of it. #}
{% set max_price_lag_s = 1800 %}

with units as (
    select
        *,
        count_if(kind = 'inverter') over (partition by day_id) as inverter_count,
        if(parent_id is null, 0, count_if(kind = 'inverter') over (partition by day_id, parent_id))
            as sibling_count
    from {{ batch_of(ref('int_units')) }}
),

-- A device that says it is in service is believed, unless the sun or its neighbours disprove it.
inferred as (
    select stops.* from {{ ref('int_inferred_stops') }} as stops
    anti join {{ ref('int_status') }} as status
        on
            stops.day_id = status.day_id
            and stops.device_id = status.device_id
            and stops.start_s between status.from_s and status.to_s - 1
            and status.category = 'ok'
            and stops.state = 'down'
            and not stops.is_proved
),

standstills as (
    select
        inferred.day_id,
        inferred.start_s,
        units.grid_id
    from inferred
    inner join units using (day_id, device_id)
    where inferred.state = 'down'
    group by inferred.day_id, inferred.start_s, units.grid_id
    having
        count_if(units.kind = 'inverter') = greatest(max(units.inverter_count), 1)
        or bool_or(units.kind = 'plant')
),

-- A whole plant that stands still just while the price is negative was switched off.
switched_off as (
    select
        day_id,
        start_s
    from {{ numbered_runs(
        'standstills', 'day_id, grid_id', 'start_s',
        'start_s - lag(start_s) over by_time = grid_id // 3600'
    ) }}
    inner join {{ ref('int_prices') }} as prices using (day_id, grid_id, start_s)
    window stop as (partition by day_id, grid_id, runs.run)
    qualify
        bool_or(prices.price_per_kwh < 0) over stop
        and sum(if(prices.price_per_kwh < 0, 0, grid_id // 3600)) over stop
        <= 2 * {{ max_price_lag_s }}
),

stops as (
    select
        day_id,
        device_id,
        start_s,
        stated.code,
        stated.line,
        stated.stated_id,
        coalesce(stated.state, inferred.state) as state,
        coalesce(stated.category, case
            when inferred.state != 'down' then 'no_data'
            when (day_id, start_s) in (select (off.day_id, off.start_s) from switched_off as off)
                then 'curtailment'
            else 'fault'
        end) as category,
        coalesce(stated.origin, 'inferred') as origin
    from inferred
    full join {{ ref('int_stated_stops') }} as stated using (day_id, device_id, start_s)
)

select
    stops.* exclude (stated_id),  -- noqa: RF02
    units.kind,
    units.share,
    units.grid_id // 3600 as interval_s,
    -- The highest device that is affected as a whole has the event, and is the one to repair.
    case
        when stops.state != 'down' and stops.stated_id != stops.device_id then stops.stated_id
        when
            units.inverter_count > 1
            and count_if(units.kind = 'inverter') over moment = units.inverter_count
            then 'plant'
        when
            stops.state = 'down'
            and units.share < {{ whole_share() }}
            and bool_or(units.kind = 'plant') over moment
            then 'plant'
        when
            units.sibling_count > 1
            and count(*) over (
                partition by day_id, stops.start_s, stops.state, stops.category, units.parent_id
            ) = units.sibling_count
            then units.parent_id
        else stops.device_id
    end as owner_id
from stops
inner join units using (day_id, device_id)
window moment as (partition by day_id, stops.start_s, stops.state, stops.category)
