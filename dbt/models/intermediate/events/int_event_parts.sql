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
    {{ join_plant_of('runs.day_id') }}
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
        units.day_id,
        units.device_id,
        count_if(units.has_run) over (
            partition by {{ plant_key('units.day_id') }}, units.device_id order by units.day_id
        ) as days_run,
        days_run - units.has_run::integer as days_run_before
    from {{ ref('int_units') }} as units
    semi join kept
        on
            {{ plant_key('units.day_id') }} = {{ plant_key('kept.day_id') }}
            and units.device_id = kept.device_id
),

-- Parts with no running between them are one stop.
stops as (
    select
        * exclude (is_first, run, days_run, days_run_before),
        run as stop_number
    from {{ numbered_runs(
        'kept left join running_days using (day_id, device_id)', 'plant_id, device_id', 'from_s',
        'if(
            day_id = lag(day_id) over by_time,
            ran_before = lag(ran_before) over by_time,
            ran_before + lag(ran_after) over by_time = 0
            and (day_id - 1 = lag(day_id) over by_time
                or days_run_before = lag(days_run) over by_time)
        )'
    ) }}
),

chained as (
    select
        * exclude (is_first, run, sunlit_kwh_m2, ran_before, maintained_hours),
        min(from_s) over chain as chain_from_s,
        max(to_s) over chain as chain_to_s
    from {{ numbered_runs(
        'stops', 'plant_id, device_id', 'from_s',
        '(stop_number, category, owner_id) = lag((stop_number, category, owner_id)) over by_time'
    ) }}
    window chain as (partition by plant_id, device_id, run)
)

-- The chains of one owner's devices are one event while they overlap.
select
    * exclude (is_first, run, chain_from_s, chain_to_s),
    {{ event_id('owner_id', '(min(from_s) over event)', 'false') }} as event_id
from {{ numbered_runs(
    'chained', 'plant_id, owner_id, category', 'chain_from_s',
    'chain_from_s <= max(chain_to_s) over earlier'
) }}
window event as (partition by plant_id, owner_id, category, run)
