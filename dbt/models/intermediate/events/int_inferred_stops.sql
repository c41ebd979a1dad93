{# Bright hours without output that make a stop sure: for a whole day, and for a part of one. #}
{% set all_day_hours = 1 %}
{% set part_day_hours = 3 %}
{# The meter has this much of a silent inverter's due if it runs, and the second if it is down. #}
{% set min_unheard_part = 0.7 %}
{% set max_down_part = 0.3 %}
{# With this share of its inverters running, a plant whose meter reads zero is not down. #}
{% set min_live_share = 0.05 %}
{# A meter that misses this much of the running inverters' output is not the whole plant's. #}
{% set max_meter_deficit = 0.15 %}
{# A slower meter must span this many of its intervals to tell of a silent inverter. #}
{% set min_meter_intervals = 3 %}
{# What silent inverters make is known to within this part, which must not hide another one. #}
{% set silent_error = 0.1 %}
{% set min_silent_share = 0.05 %}

with weighed as (
    select
        *,
        sum(if(is_bright, hours, 0)) over stretch as bright_hours,
        bool_or(is_proof) over stretch as is_proved,
        is_proved
        or bright_hours >= if(part = 'all_day', {{ all_day_hours }}, {{ part_day_hours }})
            as is_sure,
        case
            when kind != 'inverter' or evidence = 'boxes' or is_curtailed then null
            -- A controller may share a limit unevenly.
            when is_plant_limited then null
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
                and sum(excess_kw) over stretch
                > {{ max_down_part }} * sum(expected_kw) over stretch
                and avg(turn_share - {{ silent_error }} * ahead_share) over stretch
                < {{ min_silent_share }}
                then null
            else
                sum(excess_kw - whole_kw * ahead_share) over stretch
                / sum(expected_kw) over stretch
        end as metered_part
    from {{ ref('int_idle_intervals') }}
    window stretch as (partition by day_id, device_id, part, is_running)
)

select
    day_id,
    device_id,
    start_s,
    is_proved,
    case
        -- Loggers also write zeros for a device that they cannot reach.
        when
            metered_part > {{ min_unheard_part }}
            or (evidence = 'power' and has_live_box)
            or (
                kind in ('plant', 'meter')
                and share > {{ whole_share() }}
                and running_share > {{ min_live_share }}
            )
            then if(is_sure or is_running is null, 'no_communication', null)
        when is_running is null
            then if(is_sure and metered_part < {{ max_down_part }}, 'down', 'no_communication')
        when is_sure and (not is_curtailed or bright_hours >= 1) then 'down'
    end as state
from weighed
where state is not null
