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
{# Bright hours without output that make a stop sure: for a whole day, and for a part of one. #}
{% set all_day_hours = 1 %}
{% set part_day_hours = 3 %}
{# The meter has this much of a silent inverter's due if it runs, and the second if it is down. #}
{% set min_unheard_part = 0.7 %}
{% set max_down_part = 0.3 %}
{# With this share of its inverters running, a plant whose meter reads zero is not down. #}
{% set min_live_share = 0.05 %}
{# Meters with this share of the plant are its meter, unless they lack this much of the rest. #}
{% set whole_share = 0.999 %}
{% set max_meter_deficit = 0.15 %}
{# A slower meter must span this many of its intervals to tell of a silent inverter. #}
{% set min_meter_intervals = 3 %}
{# What silent inverters make is known to within this part, which must not hide another one. #}
{% set silent_error = 0.1 %}

with units as (
    select * from {{ ref('int_units') }}
    where {{ in_batch('day_id') }}
),

suspects as (
    select
        units.*,
        -- What the meter showed of this silence on other days: it ran, nothing, or it was down.
        case silent.has_run when true then 1 when false then 3 else 2 end as turn
    from units
    left join {{ result('silent_days') }} as silent using (day_id, device_id)
    where units.is_suspect
),

power as (
    select
        units.day_id,
        units.device_id,
        units.kind,
        units.grid_id,
        units.share,
        units.dc_kw,
        readings.start_s,
        readings.value,
        readings.value > units.zero_band as is_running
    from {{ ref('int_readings') }} as readings
    inner join units using (series_id, day_id)
    semi join suspects using (day_id)
    -- A value between two readings says nothing new about whether the device ran.
    where units.evidence = 'power' and (
        readings.value > 0
        or readings.flag is distinct from 'missing'
        or readings.fill_method = 'from_counter'
    )
),

suspect_boxes as (
    select
        series.series_id,
        suspects.day_id,
        suspects.device_id,
        suspects.zero_band,
        suspects.box_count
    from {{ ref('stg_series') }} as series
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    inner join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    inner join suspects
        on
            plants.plant_key = {{ plant_key('suspects.day_id') }}
            and devices.parent_id = suspects.device_id
            and series.grid_id = suspects.grid_id
    where series.signal = 'dc_current' and suspects.evidence = 'boxes'
),

-- One live box shows that the inverter runs; it takes half of them to show that it does not.
observed as (
    select
        boxes.day_id,
        boxes.device_id,
        checked.start_s,
        bool_or(checked.value_raw > boxes.zero_band) as is_running
    from {{ ref('int_checked') }} as checked
    inner join suspect_boxes as boxes using (series_id, day_id)
    where {{ in_batch('checked.day_id') }} and checked.flag is null
    group by all
    having is_running or 2 * count(*) >= max(boxes.box_count)
    union all
    select
        day_id,
        device_id,
        start_s,
        is_running
    from power
),

meter_power as (
    select
        day_id,
        start_s,
        grid_id // 3600 as interval_s,
        sum(value) as meter_kw,
        bool_or(is_running) as is_running
    from power
    where kind in ('plant', 'meter')
    group by day_id, grid_id, start_s, kind
    having sum(share) > {{ whole_share }}
    qualify kind = max(kind) over (partition by day_id)
),

inverter_power as (
    select
        day_id,
        grid_id,
        start_s,
        max(value / dc_kw) as best_load,
        coalesce(sum(value) filter (kind = 'inverter' and is_running), 0) as running_kw,
        coalesce(sum(share) filter (kind = 'inverter' and is_running), 0) as running_share
    from power
    group by day_id, grid_id, start_s
),

-- The meter may be logged at another interval than the inverters.
others as (
    select
        light.day_id,
        light.grid_id,
        light.start_s,
        max(inverters.best_load) as best_load,
        coalesce(max(inverters.running_kw), 0) as running_kw,
        coalesce(max(inverters.running_share), 0) as running_share,
        avg(meter_power.meter_kw) as meter_kw,
        bool_or(meter_power.is_running) as is_meter_running,
        max(meter_power.interval_s) as meter_interval_s
    from {{ ref('int_light') }} as light
    semi join suspects using (day_id, grid_id)
    left join inverter_power as inverters using (day_id, grid_id, start_s)
    left join meter_power
        on
            light.day_id = meter_power.day_id
            and light.start_s < meter_power.start_s + meter_power.interval_s
            and light.start_s + light.interval_s > meter_power.start_s
    group by light.day_id, light.grid_id, light.start_s
),

intervals as (
    select
        suspects.*,
        light.* exclude (day_id, grid_id),  -- noqa: RF02
        others.* exclude (day_id, grid_id, start_s),  -- noqa: RF02
        observed.is_running,
        light.interval_s / 3600 as hours,
        coalesce(list_has_any(light.curtailed_ids, [suspects.device_id, 'plant']), false)
            as is_curtailed,
        min(if(observed.is_running, light.start_s, null)) over unit_day as first_run_s,
        max(if(observed.is_running, light.start_s, null)) over unit_day as last_run_s
    from suspects
    inner join {{ ref('int_light') }} as light using (day_id, grid_id)
    left join observed using (day_id, device_id, start_s)
    left join others using (day_id, grid_id, start_s)
    where light.is_sunlit
    window unit_day as (partition by suspects.day_id, suspects.device_id)
),

idle as (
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
        )
            as is_bright,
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
        )
            as excess_kw,
        running_kw / nullif(running_share, 0) as whole_kw,
        -- The excess goes to the silent inverters in turn, first to those that are known to run.
        coalesce(sum(share) over (by_turn range between unbounded preceding and 1 preceding), 0)
            as ahead_share,
        coalesce(sum(share) over (by_turn range between 1 following and unbounded following), 0)
            as behind_share,
        1 - running_share - ahead_share - behind_share as turn_share,
        if(excess_kw is null, null, whole_kw * turn_share) as due_kw
    from intervals
    where is_running is not true
    window by_turn as (partition by day_id, kind, grid_id, start_s order by turn)
),

weighed as (
    select
        *,
        sum(if(is_bright, hours, 0)) over stretch as bright_hours,
        bool_or(is_proof) over stretch
        or bright_hours
        >= if(part = 'all_day', {{ all_day_hours }}, {{ part_day_hours }}) as is_sure,
        case
            when kind != 'inverter' or evidence = 'boxes' or is_curtailed then null
            when
                meter_interval_s > interval_s
                and sum(interval_s) over stretch < {{ min_meter_intervals }} * meter_interval_s
                then null
            when running_share = 0 then is_meter_running::integer
            when
                sum(excess_kw) over stretch
                < -{{ max_meter_deficit }} * sum(running_kw) over stretch
                then null
            when
                max(ahead_share) over stretch > 0
                and sum(excess_kw) over stretch > {{ max_down_part }} * sum(due_kw) over stretch
                and avg(turn_share - {{ silent_error }} * ahead_share) over stretch
                < 1 - {{ max_running_share }}
                then null
            else sum(excess_kw - whole_kw * ahead_share) over stretch / sum(due_kw) over stretch
        end as metered_part
    from idle
    window stretch as (partition by day_id, device_id, part, is_running)
),

states as (
    select
        *,
        case
            -- Loggers also write zeros for a device that they cannot reach.
            when
                metered_part > {{ min_unheard_part }}
                or (evidence = 'power' and has_live_box)
                or (
                    kind in ('plant', 'meter')
                    and share > {{ whole_share }}
                    and running_share > {{ min_live_share }}
                )
                then if(is_sure or is_running is null, 'no_communication', null)
            when is_running is null
                then if(is_sure and metered_part < {{ max_down_part }}, 'down', 'no_communication')
            when is_sure and (not is_curtailed or bright_hours >= 1) then 'down'
        end as state
    from weighed
    where state is not null
),

families as (
    select
        day_id,
        device_id,
        count(*) over (partition by day_id) as inverter_count,
        if(parent_id is null, 0, count(*) over (partition by day_id, parent_id)) as sibling_count
    from units
    where kind = 'inverter'
)

select
    states.day_id,
    states.device_id,
    states.kind,
    states.share,
    states.start_s,
    states.interval_s,
    states.light,
    states.state,
    states.part in ('all_day', 'evening') as is_lasting,
    states.part = 'morning' as is_late_start,
    -- The highest device that is down as a whole is the one to repair.
    case
        when states.state != 'down' then null
        when
            families.inverter_count > 1
            and count_if(states.state = 'down' and states.kind = 'inverter') over moment
            = families.inverter_count
            then 'plant'
        when
            families.inverter_count > 1
            and bool_or(states.state = 'down' and states.kind = 'plant') over moment
            then 'plant'
        when
            families.sibling_count > 1
            and count_if(states.state = 'down') over (
                partition by states.day_id, states.start_s, states.parent_id
            ) = families.sibling_count
            then states.parent_id
        else states.device_id
    end as origin_id
from states
left join families using (day_id, device_id)
window moment as (partition by states.day_id, states.start_s)
