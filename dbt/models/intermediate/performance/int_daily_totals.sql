{{ config(materialized='table') }}

{# No day gives more kWh per kW or per m2, and the better days of a record give the second. #}
{% set max_yield = 16 %}
{% set min_best_yield = 0.02 %}

with logged as (
    select
        series.plant_id,
        series.device_id,
        series.signal,
        totals.day_id,
        max(totals.value) as value
    from {{ ref('int_logged_totals') }} as totals
    inner join {{ source('raw', 'series') }} as series using (series_id)
    where totals.value is not null
    group by all
),

amounts as (
    select
        logged.*,
        case
            when logged.signal = 'ac_power' then 24 * logged.value
            when logged.signal in ('ghi', 'poa') then 24 * logged.value / 1000
            when logged.signal != 'energy_counter' then logged.value
            when lag(logged.day_id) over by_day = logged.day_id - 1
                then logged.value - lag(logged.value) over by_day
        end as amount,
        case
            when logged.signal in ('ghi', 'poa') then 1
            when logged.signal in ('ac_power', 'energy_counter')
                then coalesce(own.dc_capacity_kw, whole.dc_capacity_kw, whole.ac_capacity_kw)
        end as size
    from logged
    {{ join_rating('own', 'logged', 'logged.device_id') }}
    {{ join_rating('whole', 'logged', "'plant'") }}
    window by_day as (
        partition by logged.plant_id, logged.device_id, logged.signal order by logged.day_id
    )
),

checked as (
    select
        *,
        amount / size > {{ max_yield }} as is_too_high,
        avg(is_too_high::integer) over record > 0.5
        or (
            device_id = 'plant'
            and max(amount / size) over record between 1e-12 and {{ min_best_yield }}
        ) as is_wrong_unit
    from amounts
    where amount >= 0 or signal = 'temp_air'
    window record as (partition by plant_id, device_id, signal)
)

select
    plant_id,
    device_id,
    day_id,
    if(signal = 'energy_counter', 'ac_power', signal) as quantity,
    bool_or(is_wrong_unit) as has_wrong_unit,
    -- A day's own total goes before the step of a counter.
    arg_min(if(is_too_high or is_wrong_unit, null, round(amount, 6)), signal) as amount
from checked
group by plant_id, device_id, day_id, quantity
