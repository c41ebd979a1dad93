{{ config(materialized='table') }}

with runs as (
    select runs.* from {{ ref('int_event_runs') }} as runs
    semi join {{ ref('int_plant_days') }} using (day_id)
    union all by name
    select * from {{ ref('int_whole_day_runs') }}
),

priced as (
    select
        plants.plant_id,
        runs.*,
        if(units.has_poa, runs.sunlit_kwh_m2, runs.sunlit_hours) as sunlit_weight,
        snow.day_id is not null as is_snow,
        -- The ledger gave a snowy day's whole loss to snow. A code or a user knows better.
        if(
            balance.is_snow and runs.state = 'down' and runs.category != 'weather',
            balance.snow * runs.meter_part * coalesce(sunlit_weight / nullif(units.weight, 0), 0),
            0
        ) as from_snow_kwh,
        case runs.pool
            when 'outage' then balance.outage
            when 'curtailment' then balance.curtailment
        end
        * runs.claim / sum(runs.claim) over (partition by runs.day_id, runs.meter_id, runs.pool)
        + from_snow_kwh as lost_kwh,
        lost_kwh * runs.price_per_kwh as revenue_lost,
        list_contains(plants.excused, runs.category) as is_excused
    from runs
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('runs.day_id') }} = plants.plant_key
    left join {{ ref('int_unit_availability') }} as units using (day_id, device_id)
    left join {{ ref('int_device_balance') }} as balance using (day_id, meter_id)
    left join {{ ref('int_snow_days') }} as snow
        on
            runs.day_id = snow.day_id
            and if(balance.day_id is null, 'plant', runs.meter_id) = snow.device_id
),

-- An inverter under snow is ready to run, and a plateau that cost no curtailment was none.
kept as (
    select * from priced
    where origin != 'inferred' or case state
        when 'down' then not is_snow
        when 'limited' then lost_kwh != 0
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
        is_unbroken and kept.category = lag(kept.category) over by_time as is_continued
    from kept
    left join running_days as days using (day_id, device_id)
    window by_time as (partition by kept.plant_id, kept.device_id order by kept.from_s, kept.pool)
)

select
    * exclude (is_snow, is_unbroken, is_continued, claim, sunlit_kwh_m2, ran_before),
    count_if(not is_continued) over by_time as event_number,
    -- Events with no running between them are one stop.
    count_if(not is_unbroken) over by_time as stop_number
from marked
window by_time as (partition by plant_id, device_id order by from_s, pool)
