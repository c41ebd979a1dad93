{{ config(materialized='view') }}

{# A day with this coverage shows a signal's peak, and this many days have some sun. #}
{% set min_whole_day = 0.8 %}
{% set sunny_period_days = 14 %}
{# More readings out of range than these shares point to a wrong unit. #}
{% set max_rejected_wind = 0.5 %}
{% set max_rejected = 0.2 %}
{# The lowest believable peaks, with some sun and without: of the rating, and in W/m2. #}
{% set min_sunny_load = 0.15 %}
{% set min_dull_load = 0.01 %}
{% set min_sunny_w_m2 = 100 %}
{% set min_dull_w_m2 = 10 %}

with by_series as (
    select
        series.plant_id,
        series.device_id,
        series.signal,
        series.ac_kw,
        sum(days.out_of_range_count) as rejected,
        sum(days.conflict_count) as conflicts,
        -- Sunlit signals are zero, and so in range, for half of the time whatever their unit.
        least(
            sum(days.logged_count),
            sum(if(series.is_sunlit, days.daylight_count, days.logged_count))
        ) as judged,
        max(days.peak) as peak,
        max(days.daylight_valid_count / nullif(days.daylight_count, 0))
        > {{ min_whole_day }} as has_whole_day,
        count(*) filter (days.daylight_valid_count > 0) >= {{ sunny_period_days }} as has_fortnight
    from {{ ref('int_series_daily') }} as days
    inner join {{ ref('stg_series') }} as series using (series_id)
    group by all
),

findings as (
    select
        plant_id,
        device_id,
        signal,
        case
            -- Calm air is rejected too, and is common.
            when
                rejected
                > if(signal = 'wind_speed', {{ max_rejected_wind }}, {{ max_rejected }}) * judged
                then format(
                    '{:.0f}% of its readings are out of range',
                    least(100 * rejected / judged, 100)
                )
            when not has_whole_day or peak <= 0 then null
            -- A few days can be dull, but a fortnight has some sun.
            when
                signal = 'ac_power'
                and peak < if(has_fortnight, {{ min_sunny_load }}, {{ min_dull_load }}) * ac_kw
                then format('it peaks at {:.3g} kW, against a rating of {:.4g} kW', peak, ac_kw)
            when
                signal in ('ghi', 'poa')
                and peak < if(has_fortnight, {{ min_sunny_w_m2 }}, {{ min_dull_w_m2 }})
                then format('it peaks at {:.3g} W/m2', peak)
        end as finding
    from by_series
)

select
    plant_id,
    'unit' as kind,
    signal,
    format(
        '{} of {}{}: {}. Check its unit, its scale, the ratings and the clock in plant.yaml.',
        signal,
        min(device_id),
        if(count(*) > 1, format(' and {} more devices', count(*) - 1), ''),
        arg_min(finding, device_id)
    ) as message
from findings
where finding is not null
group by plant_id, signal

union all

select
    plant_id,
    'conflict' as kind,
    signal,
    format(
        '{} intervals of {} have different values for one stamp, and are left empty. '
        || 'To correct a file, overwrite it under its own name.',
        sum(conflicts)::bigint,
        signal
    ) as message
from by_series
group by plant_id, signal
having sum(conflicts) > 0
