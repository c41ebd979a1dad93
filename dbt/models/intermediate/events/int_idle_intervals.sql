{# In this light a device should run, and in the second its standstill is proof of an outage. #}
{% set bright_w_m2 = 100 %}
{% set proof_w_m2 = 200 %}
{# Shade seldom darkens an array under a higher sun. #}
{% set high_sun_zenith_deg = 65 %}
{# A neighbour at this share of its rating is proof too. #}
{% set proof_load = 0.15 %}
{# The meter shows the silent inverters only while this share of the plant is heard running. #}
{% set min_running_share = 0.01 %}
{% set max_running_share = 0.95 %}

with suspects as (
    select
        units.*,
        -- What the meter showed of this silence on other days: it ran, nothing, or it was down.
        case silent.has_run when true then 1 when false then 3 else 2 end as turn
    from {{ ref('int_units') }} as units
    left join {{ source('logger_corrections', 'silent_days') }} as silent using (day_id, device_id)
    where {{ in_batch('units.day_id') }} and units.is_suspect
),

intervals as (
    select
        suspects.*,
        daylight.* exclude (day_id, grid_id),  -- noqa: RF02
        others.* exclude (day_id, grid_id, start_s),  -- noqa: RF02
        observed.is_running,
        daylight.interval_s / 3600 as hours,
        coalesce(list_contains(daylight.curtailed_ids, 'plant'), false) as is_plant_limited,
        -- The plant's limit explains no standstill while other devices run.
        coalesce(list_contains(daylight.curtailed_ids, suspects.device_id), false)
        or is_plant_limited
        and not coalesce(others.running_share > 0 or others.is_meter_running, false)
            as is_curtailed,
        min(if(observed.is_running, daylight.start_s, null)) over unit_day as first_run_s,
        max(if(observed.is_running, daylight.start_s, null)) over unit_day as last_run_s
    from suspects
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id)
    left join {{ ref('int_running') }} as observed using (day_id, device_id, start_s)
    left join {{ ref('int_plant_output') }} as others using (day_id, grid_id, start_s)
    where daylight.is_sunlit
    window unit_day as (partition by suspects.day_id, suspects.device_id)
)

select
    *,
    case
        when first_run_s is null then 'all_day'
        when start_s < first_run_s then 'morning'
        when start_s > last_run_s then 'evening'
        else 'between'
    end as part,
    -- Shade, a battery or a wrong clock can darken the ends of a day, so these need more proof.
    not is_curtailed
    and not (is_live_at_night and part in ('morning', 'evening'))
    and coalesce(
        poa >= {{ bright_w_m2 }}, zenith < {{ high_sun_zenith_deg }} and part = 'all_day'
    ) as is_bright,
    coalesce(
        (best_load >= {{ proof_load }} and not is_curtailed)
        or (
            is_bright
            and poa >= {{ proof_w_m2 }}
            and (zenith < {{ high_sun_zenith_deg }} or part = 'between')
        ),
        false
    ) as is_proof,
    -- What the plant's meter has beyond the running inverters, and would have from the rest.
    if(
        running_share between {{ min_running_share }} and {{ max_running_share }},
        meter_kw - running_kw,
        null
    ) as excess_kw,
    running_kw / nullif(running_share, 0) as whole_kw,
    -- The excess goes to the silent inverters in turn, first to those that are known to run.
    coalesce(sum(share) over (by_turn range between unbounded preceding and 1 preceding), 0)
        as ahead_share,
    coalesce(sum(share) over (by_turn range between 1 following and unbounded following), 0)
        as behind_share,
    1 - running_share - ahead_share - behind_share as turn_share,
    if(excess_kw is null, null, whole_kw * turn_share) as expected_kw
from intervals
where is_running is not true
window by_turn as (partition by day_id, kind, grid_id, start_s order by turn)
