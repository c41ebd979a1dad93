{# Output seldom rests for longer than the first. Nothing is held for longer than the second. #}
{% set max_lit_hold_s = 21600 %}
{% set max_hold_s = 72000 %}

with readings as (
    select
        *,
        if(flag = 'night', 0, value_raw) as value
    from {{ with_series_and_sun(ref('int_checked'), 1) }}
    where deadband is not null
),

written as (
    select
        *,
        coalesce(flag, 'night') = 'night' as is_valid,
        lead(start_s) over by_time - start_s as rest_s,
        lead(value) over by_time - value as step,
        lead(clear_poa) over by_time as next_clear,
        if(
            start_s - lag(start_s) over by_time <= {{ max_lit_hold_s }},
            value - lag(value) over by_time,
            null
        ) as last_step
    from readings
    where flag is distinct from 'missing'
    window by_time as (partition by series_id order by start_s)
)

select
    readings.series_id,
    readings.day_id,
    readings.start_s,
    'held' as flag,
    round(written.value + case
        when not coalesce(written.rest_s <= {{ max_hold_s }}, false) then 0
        -- The dawn is not written until it has risen by the deadband.
        when readings.is_sunlit and written.value = 0
            then if(
                written.step <= 2 * readings.deadband and written.next_clear > 0,
                least(written.step * readings.clear_poa / written.next_clear, readings.deadband),
                0
            )
        -- A value that goes on the same way has crossed the band. One that turns may have rested.
        when sign(written.step) = sign(written.last_step)
            then
                sign(written.step) * readings.deadband
                * (readings.start_s - written.start_s) / written.rest_s
        else 0
    end, 9) as value
from readings
asof join written on readings.series_id = written.series_id and readings.start_s > written.start_s
where
    {{ in_batch('readings.day_id') }}
    and readings.flag = 'missing'
    and written.is_valid
    and readings.start_s - written.start_s <= {{ max_hold_s }}
    and (not readings.is_sunlit or written.value = 0 or written.rest_s <= {{ max_lit_hold_s }})
