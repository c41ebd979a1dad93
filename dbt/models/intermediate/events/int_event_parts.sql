{{ config(materialized='table') }}

with runs as (
    select runs.* from {{ ref('int_event_runs') }} as runs
    semi join {{ ref('int_plant_days') }} using (day_id)
    union all by name
    select * from {{ ref('int_whole_day_runs') }}
),

-- An inverter under snow is ready to run, and a plateau at the rating or of a fault is no limit.
kept as (
    select
        plants.plant_id,
        runs.*,
        if(units.has_poa, runs.sunlit_kwh_m2, runs.sunlit_hours) as sunlit_weight,
        if(runs.category = 'maintenance' and runs.is_stopped, runs.contract_hours, 0)
            as maintained_hours,
        -- A device's maintenance is excused until its allowance for the contract year is used up.
        if(
            maintained_hours > 0 and plants.maintenance_hours is not null,
            least(greatest(1 + (plants.maintenance_hours - sum(maintained_hours) over (
                partition by
                    plants.plant_id, runs.device_id,
                    {{ contract_year(local_date('runs.day_id'), 'plants.first_month') }}
                order by runs.from_s
            )) / maintained_hours, 0), 1),
            list_contains(plants.excused, runs.category)::double
        ) as excused_share
    from runs
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('runs.day_id') }} = plants.plant_key
    left join {{ ref('int_unit_availability') }} as units using (day_id, device_id)
    left join {{ source('device_shortfalls', 'device_states') }} as states
        on runs.day_id = states.day_id and runs.meter_id = states.device_id
    left join {{ ref('int_snow_days') }} as snow on runs.day_id = snow.day_id
    where runs.origin != 'inferred' or case
        when runs.state = 'down' then not coalesce(states.is_snow, snow.day_id is not null)
        when runs.pool = 'curtailment' then states.is_curtailed
        else true
    end
),

running_days as (
    select
        day_id,
        device_id,
        count_if(has_run) over (
            partition by {{ plant_key('day_id') }}, device_id order by day_id
        ) as days_run,
        has_run::integer as has_run
    from {{ ref('int_units') }}
),

marked as (
    select
        kept.*,
        coalesce(if(
            kept.day_id = lag(kept.day_id) over by_time,
            kept.ran_before = lag(kept.ran_before) over by_time,
            kept.ran_before + lag(kept.ran_after) over by_time = 0 and (
                kept.day_id - lag(kept.day_id) over by_time = 1
                or days.days_run - days.has_run = lag(days.days_run) over by_time
            )
        ), false) as is_unbroken,
        is_unbroken and (kept.category, kept.owner_id)
        = (lag(kept.category) over by_time, lag(kept.owner_id) over by_time) as is_continued
    from kept
    left join running_days as days using (day_id, device_id)
    window by_time as (partition by kept.plant_id, kept.device_id order by kept.from_s)
),

chained as (
    select
        * exclude (is_unbroken, is_continued, sunlit_kwh_m2, ran_before, maintained_hours),
        count_if(not is_continued) over by_time as chain,
        -- Events with no running between them are one stop.
        count_if(not is_unbroken) over by_time as stop_number
    from marked
    window by_time as (partition by plant_id, device_id order by from_s)
),

-- The chains of one owner's devices are one event while they overlap.
chains as (
    select
        plant_id,
        device_id,
        chain,
        owner_id,
        category,
        min(from_s) as from_s,
        max(to_s) as to_s
    from chained
    group by plant_id, device_id, chain, owner_id, category
),

events as (
    select
        plant_id,
        device_id,
        chain,
        min(from_s) over (partition by plant_id, owner_id, category, run) as event_from_s
    from {{ numbered_runs(
        'chains', 'plant_id, owner_id, category', 'from_s', 'from_s <= max(to_s) over earlier'
    ) }}
)

select
    chained.* exclude (chain),  -- noqa: RF02
    {{ event_id('chained.owner_id', 'events.event_from_s', 'false') }} as event_id
from chained
inner join events using (plant_id, device_id, chain)
