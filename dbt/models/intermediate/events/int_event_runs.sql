{{ config(materialized='stale_days') }}

{# The devices of a plant or a station stop and start within this long of each other. #}
{% set max_straggle_s = 1800 %}
{# A run ends where any of these changes. #}
{% set alike =
    'meter_id, owner_id, pool, state, category, origin, code, line, is_stopped, ran_before, '
    ~ 'ran_after'
%}

with marked as materialized (
    select * from {{ ref('int_event_intervals') }}
),

units as (
    select distinct
        day_id,
        device_id,
        grid_id,
        is_suspect
    from marked
),

-- Only running ends a stop. Dull hours and nights do not.
placed as (
    select
        units.day_id,
        units.device_id,
        daylight.start_s,
        if(units.is_suspect, observed.is_running, true) as is_on,
        count(*) filter (is_on and marked.state is null) over so_far as ran_before,
        count(*) filter (is_on and marked.state is null) over whole_day - ran_before as ran_after,
        count(*) filter (is_on and daylight.is_sunlit) over so_far as sunlit_before,
        count(*) filter (is_on and daylight.is_sunlit) over whole_day - sunlit_before
            as sunlit_after
    from units
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id)
    left join {{ ref('int_running') }} as observed using (day_id, device_id, start_s)
    left join marked using (day_id, device_id, start_s)
    window
        whole_day as (partition by units.day_id, units.device_id),
        so_far as (whole_day order by daylight.start_s)
),

owned as (
    select
        marked.* replace (  -- noqa: RF02
            if(
                sum(marked.interval_s) filter (marked.owner_id = marked.device_id) over stop
                <= {{ max_straggle_s }}
                and marked.owner_id = marked.device_id,
                coalesce(
                    max(nullif(marked.owner_id, marked.device_id)) over stop, marked.owner_id
                ),
                marked.owner_id
            ) as owner_id
        ),
        placed.* exclude (day_id, device_id, start_s)
    from marked
    inner join placed using (day_id, device_id, start_s)
    window stop as (partition by day_id, device_id, placed.ran_before, marked.category)
)

select
    day_id,
    device_id,
    {{ alike }},
    min(start_s) as from_s,
    max(start_s + interval_s) as to_s,
    max(sunlit_after) = 0 as is_lasting,
    max(sunlit_before) = 0 and not is_lasting as is_late_start,
    sum(if(is_sunlit, interval_s, 0)) / 3600 as sunlit_hours,
    sum(if(is_contracted, interval_s, 0)) / 3600 as contract_hours,
    sum(if(is_sunlit, corrected_poa * interval_s, 0)) / 3600 as sunlit_kwh_m2,
    avg(own_part) as meter_part
from {{ numbered_runs(
    'owned', 'day_id, device_id', 'start_s',
    '(' ~ alike ~ ') is not distinct from lag((' ~ alike ~ ')) over by_time'
) }}
group by day_id, device_id, {{ alike }}, run
