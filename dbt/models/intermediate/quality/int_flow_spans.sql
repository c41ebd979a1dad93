{# A counter starts again from below this share of its last value. #}
{% set reset_share = 0.2 %}
{# In three days it falls only so often, and without starting again only the second. #}
{% set max_falls = 5 %}
{% set max_dips = 2 %}
{# Its rise is spread over a gap of up to this length. #}
{% set max_span_s = 3600 %}
{# No flow is this many times both the array's rating and its own high values. #}
{% set max_over_usual = 20 %}
{# Halves that are never zero in a day, and empty in this share of it, are empty for zero. #}
{% set min_empty_share = 0.2 %}

with series as (
    select
        series.*,
        list_contains(plants.amount_signals, series.signal) as is_amount,
        series.signal not like '%power' and series.signal != 'battery_soc' as is_half,
        coalesce(plants.ac_capacity_kw, plants.dc_capacity_kw) as array_kw
    from {{ ref('stg_series') }} as series
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where series.is_flow
),

logged as (
    select
        readings.series_id,
        readings.day_id,
        readings.start_s,
        round(avg(readings.value) filter (abs(readings.value) < 1e15), 9) as value
    from {{ ref('stg_readings') }} as readings
    semi join series using (series_id)
    group by all
),

-- A half has one direction, whatever its sign.
filled as (
    select
        logged.day_id,
        logged.start_s,
        series.*,
        coalesce(if(series.is_half, abs(logged.value), logged.value), if(
            series.is_half
            and min(abs(logged.value)) over halves > 0
            and avg((logged.value is null)::integer) over halves > {{ min_empty_share }},
            0,
            null
        )) as value
    from logged
    inner join series using (series_id)
    window halves as (partition by logged.day_id, series.is_half)
),

neighboured as (
    select
        *,
        if(lag(day_id) over by_time = day_id, lag(value) over by_time, null) as last_value,
        if(lead(day_id) over by_time = day_id, lead(value) over by_time, null) as next_value
    from filled
    where value is not null
    window by_time as (partition by series_id order by start_s)
),

judged as (
    select
        *,
        count(*) filter (value < last_value and value > {{ reset_share }} * last_value)
            over near_days as dip_count,
        is_amount and signal not in ('battery_power', 'grid_power')
        and count(*) filter (value < last_value) over near_days <= {{ max_falls }}
        and dip_count <= {{ max_dips }}
        -- It holds its total into the night or until it starts again. A burst of power does not.
        and (
            arg_max(value, start_s, 2) over its_day != [0, 0]
            or dip_count = 0 and bool_or(value = last_value and next_value < value) over near_days
        ) is true as is_counter
    from neighboured
    window
        its_day as (partition by series_id, day_id),
        near_days as (
            partition by series_id order by day_id range between 1 preceding and 1 following
        )
    -- A reading below both of its neighbours is a counter's glitch.
    qualify not (is_counter and value < last_value and next_value >= last_value) is true
),

steps as (
    select
        *,
        if(is_counter, lag(start_s) over by_time + interval_s, start_s) as from_s,
        start_s + interval_s as to_s,
        case
            when not is_counter then value
            when to_s - from_s > {{ max_span_s }} then null
            when value <= {{ reset_share }} * lag(value) over by_time then value
            when from_s is not null then greatest(value - lag(value) over by_time, 0)
        end * interval_s / (to_s - from_s) as power_kw
    from judged
    window by_time as (partition by series_id order by start_s)
)

select
    day_id,
    device_id,
    signal,
    from_s,
    to_s,
    power_kw
from steps
qualify abs(power_kw) <= {{ max_over_usual }} * greatest(
    quantile_cont(abs(power_kw), 0.9) over (partition by series_id, day_id),
    coalesce(array_kw, {{ max_kw() }})
)
