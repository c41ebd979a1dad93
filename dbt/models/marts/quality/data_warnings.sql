{# An offset this large is plain on few days. #}
{% set plain_offset_minutes = 45 %}
{#
    Clear days that show a month's offset, a daylight-saving shift, a small offset and a plain one.
#}
{% set min_month_days = 3 %}
{% set min_shift_days = 10 %}
{% set min_small_days = 5 %}
{% set min_plain_days = 2 %}
{# Seasons that differ by about an hour show daylight saving. #}
{% set min_shift_minutes = 42 %}
{% set max_shift_minutes = 78 %}

with months as (
    select
        checks.*,
        -- A tracker that is stuck for weeks moves the centre of power as a wrong clock would.
        abs(checks.offset_minutes) > {{ plain_offset_minutes }}
        and checks.clear_day_count >= {{ min_month_days }}
        and (checks.signal = 'ghi' or coalesce(plants.mount_type, 'fixed') = 'fixed') as is_off,
        month(checks.local_month) between 5 and 9 as is_mid_year,
        month(checks.local_month) in (12, 1, 2) as is_turn_of_year
    from {{ ref('clock_checks') }} as checks
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
),

clocks as (
    select
        plant_id,
        signal,
        median(offset_minutes) as usual_minutes,
        max(tolerance_minutes) as tolerance_minutes,
        sum(clear_day_count) as clear_day_count,
        median(offset_minutes) filter (is_mid_year) as mid_year_minutes,
        median(offset_minutes) filter (is_turn_of_year) as turn_of_year_minutes,
        min(local_month) filter (is_off) as first_off,
        max(local_month) filter (is_off) as last_off,
        arg_max(offset_minutes, abs(offset_minutes)) filter (is_off) as off_minutes
    from months
    group by all
),

clock_warnings as (
    select
        plant_id,
        'clock' as kind,
        signal,
        case
            when
                abs(
                    mid_year_minutes - turn_of_year_minutes
                ) between {{ min_shift_minutes }} and {{ max_shift_minutes }}
                and clear_day_count >= {{ min_shift_days }}
                then format(
                    '{} runs {:+.0f} minutes off the sun from May to September and {:+.0f} from '
                    || 'December to February: a daylight-saving shift. Set time.zone to the '
                    || 'region if the logger changes its clock, and to standard if not. '
                    || 'If the stamps carry a wrong offset, also set time.ignore_offsets.',
                    signal, mid_year_minutes, turn_of_year_minutes
                )
            when
                abs(usual_minutes)
                > if(
                    clear_day_count >= {{ min_small_days }},
                    tolerance_minutes,
                    {{ plain_offset_minutes }}
                )
                and clear_day_count >= {{ min_plain_days }}
                then format(
                    '{} runs {:.0f} minutes {} the sun on clear days. Check time.zone and '
                    || 'time.label of its source, the longitude{}.',
                    signal,
                    abs(usual_minutes),
                    if(usual_minutes > 0, 'behind', 'ahead of'),
                    if(signal = 'ghi', '', ' and the mount')
                )
            when first_off is not null
                then format(
                    '{} runs up to {:+.0f} minutes off the sun in months from {} to {}. Check '
                    || 'the clock of the logger for that time; marts.clock_checks has each month.',
                    signal, off_minutes, strftime(first_off, '%Y-%m'), strftime(last_off, '%Y-%m')
                )
        end as message
    from clocks
),

idle_sources as (
    select
        sources.plant_id,
        'no_files' as kind,
        null as signal,
        format('Source "{}" has no files. It looks for {}.', sources.source_name, sources.files)
            as message
    from {{ source('settings', 'sources') }} as sources
    anti join {{ source('raw', 'files') }} using (plant_id, source_name)
)

select * from clock_warnings
where message is not null
union all
select * from {{ ref('int_value_warnings') }}
union all
select * from idle_sources
union all
select * from {{ ref('int_ledger_warnings') }}
