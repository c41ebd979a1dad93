{{ config(materialized='table') }}

with estimates as not materialized (
    select
        plants.plant_id,
        levels.device_id,
        {{ local_date('day_id') }} as local_date,
        date_trunc('month', local_date)::date as local_month,
        levels.string_count,
        counts.missing_strings,
        case
            when counts.missing_strings > 0 then 'missing_strings'
            when counts.shortfall_pct > 0 then 'underperformance'
        end as cause
    from {{ source('missing_strings', 'string_counts') }} as counts
    inner join {{ source('missing_strings', 'string_levels') }} as levels using (day_id, box)
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('counts.day_id') }} = plants.plant_key
    where counts.missing_strings is not null
),

-- Of a box's healthy days only those next to a fault matter, so that years need no sorting.
faulty_months as (
    select distinct
        plant_id,
        device_id,
        local_month
    from estimates
    where cause is not null
),

evaluated as (
    select estimates.* from estimates
    semi join faulty_months using (plant_id, device_id, local_month)
    union all by name
    select
        plant_id,
        device_id,
        min(local_date) as local_date
    from estimates
    group by plant_id, device_id, local_month
    having count(cause) = 0
),

-- A day without an estimate neither ends a spell nor adds to it.
faulty as (
    select
        *,
        lag(cause) over days as cause_before,
        lag(local_date) over days as day_before,
        lead(local_date) over days as day_after
    from evaluated
    window days as (partition by plant_id, device_id order by local_date)
    qualify cause is not null
)

select
    plant_id,
    device_id,
    cause,
    min(local_date) as first_day,
    max(local_date) as last_day,
    bool_or(day_before is null) as is_start_unknown,
    if(bool_or(day_after is null), null, max(day_after)) as closed_on,
    count(*)::integer as evaluated_days,
    max(missing_strings) as most_missing_strings,
    arg_max(missing_strings, local_date) as last_missing_strings,
    max(string_count) as string_count,
    list(local_date order by local_date) as counted_days,
    list(missing_strings order by local_date) as counts
from {{ numbered_runs('faulty', 'plant_id, device_id', 'local_date', 'cause = cause_before') }}
group by plant_id, device_id, cause, run
