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
        plant_id,
        device_id,
        signal,
        ac_kw,
        {{ local_date('min(day_ids[1])') }} as first_day,
        {{ local_date('max(day_ids[-1])') }} as last_day,
        sum(out_of_range_count) as rejected,
        -- Sunlit signals are zero, and so in range, for half of the time whatever their unit.
        least(sum(logged_count), sum(if(is_sunlit, daylight_count, logged_count))) as judged,
        max(peak) as peak,
        max(best_coverage) > {{ min_whole_day }} as has_whole_day,
        sum(measured_days) >= {{ sunny_period_days }} as has_fortnight
    from {{ with_series(ref('int_series_months')) }}
    group by all
),

findings as (
    select
        *,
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
                signal in ('ac_power', 'model_power')
                and peak < if(has_fortnight, {{ min_sunny_load }}, {{ min_dull_load }}) * ac_kw
                then format('it peaks at {:.3g} kW, against a rating of {:.4g} kW', peak, ac_kw)
            when
                signal in ('ghi', 'poa')
                and peak < if(has_fortnight, {{ min_sunny_w_m2 }}, {{ min_dull_w_m2 }})
                then format('it peaks at {:.3g} W/m2', peak)
        end as finding
    from by_series
),

events as (
    {% for event in ['false_zero', 'overflow'] %}
        select
            *,
            '{{ event }}' as event
        from {{ ref('int_series_daily') }}
        where {{ event }}_count > 0
        union all by name
    {% endfor %}
    select distinct
        series_id,
        day_id,
        'increments' as event
    from {{ ref('int_counter_spans') }}
    where is_increment and energy_kwh > 0
)

select
    findings.plant_id,
    'unit' as kind,
    findings.signal,
    min(findings.first_day) as first_day,
    max(findings.last_day) as last_day,
    format(
        '{} of {} from {} to {}: {}. Check its unit, its scale and the ratings in plant.yaml.',
        findings.signal,
        {{ some_devices('findings.device_id') }},
        min(findings.first_day),
        max(findings.last_day),
        arg_min(findings.finding, findings.device_id)
    ) as message
from findings
anti join {{ source('logger_corrections', 'logger_warnings') }} as doubts
    on
        findings.plant_id = doubts.plant_id
        and findings.signal = doubts.signal
        and doubts.kind = 'unit'
where findings.finding is not null
group by findings.plant_id, findings.signal

union all

select
    plant_id,
    'unit' as kind,
    quantity as signal,
    {{ first_and_last_day('day_id') }},
    format(
        'The daily totals of {} of {} from {} to {} are far from what the rating and the sun '
        || 'allow, and are left empty. Check their unit and the ratings in plant.yaml.',
        quantity,
        {{ some_devices('device_id') }},
        first_day,
        last_day
    ) as message
from {{ ref('int_daily_totals') }}
where has_wrong_unit
group by plant_id, quantity

union all

select
    plant_id,
    'counter' as kind,
    signal,
    {{ first_and_last_day('day_id') }},
    format(
        'On {} days from {} to {}, {} of {} {}',
        count(distinct day_id),
        first_day,
        last_day,
        signal,
        {{ some_devices('device_id') }},
        case event
            when 'false_zero'
                then
                    'reads zero while the energy counter goes on counting. The energy is taken '
                    || 'from the counter. Check how the logger reads the power.'
            when 'overflow'
                then
                    'falls far below its energy counter in strong sun, as from an overflow. The '
                    || 'energy is taken from the counter. Read the power into a wider register.'
            else
                'holds the energy of each interval instead of a running total, and is read that '
                || 'way. If it always does, declare it as ac_power with its unit of energy.'
        end
    ) as message
from {{ with_series('events') }}
group by plant_id, signal, event
