{# Clear days that show a small offset, and an offset that is plain on fewer. #}
{% set min_days = 5 %}
{% set min_plain_days = 2 %}
{% set plain_minutes = 45 %}

-- Orientation, shade, stuck trackers and batteries move the centre of any other signal.
with clocks as (
    select
        plant_id,
        median(offset_minutes) as minutes,
        max(tolerance_minutes) as tolerance_minutes,
        sum(clear_day_count) as day_count,
        min(local_month) as first_day,
        last_day(max(local_month)) as last_day
    from {{ ref('int_clock_months') }}
    where signal = 'ghi'
    group by plant_id
)

select
    clocks.plant_id,
    'clock' as kind,
    'ghi' as signal,
    clocks.first_day,
    clocks.last_day,
    format(
        'ghi runs {:.0f} minutes {} the sun on clear days from {} to {}, and is not corrected. '
        || 'Check time.zone and time.label of its source, the longitude, and that it lies level.',
        abs(clocks.minutes),
        if(clocks.minutes > 0, 'behind', 'ahead of'),
        strftime(clocks.first_day, '%Y-%m'),
        strftime(clocks.last_day, '%Y-%m')
    ) as message
from clocks
anti join {{ source('logger_corrections', 'logger_warnings') }} as doubts
    on clocks.plant_id = doubts.plant_id and doubts.kind = 'clock'
where
    clocks.day_count >= {{ min_plain_days }}
    and abs(clocks.minutes)
    > if(clocks.day_count >= {{ min_days }}, clocks.tolerance_minutes, {{ plain_minutes }})
