{{ config(materialized='stale_days') }}

{# A status that is logged only when it changes holds for this long at most. #}
{% set max_hold_s = 86400 %}
{# A list of powers of two that reaches this far names the bits of a word. #}
{% set min_top_bit = 8 %}

with listed as (
    select distinct
        plant_id,
        lower(code) as code,
        category
    from {{ source('settings', 'status_codes') }}
    where category is not null
),

bits as (
    select
        plant_id,
        category,
        try_cast(code as ubigint) as bit_value
    from listed
    where bit_value is not null
    qualify
        bool_and(bit_count(bit_value) <= 1) over (partition by plant_id)
        and max(bit_value) over (partition by plant_id) >= {{ min_top_bit }}
),

-- A word has the gravest category of its bits. It is ok only if they are all known.
words as (
    select
        bits.plant_id,
        lower(codes.code) as code,
        arg_min(bits.category, {{ category_rank('bits.category') }}) as category
    from {{ source('raw', 'codes') }} as codes
    inner join bits on (try_cast(codes.code as ubigint) & bits.bit_value) > 0
    group by all
    having
        bool_or(bits.category != 'ok')
        or bit_or(bits.bit_value) = max(try_cast(codes.code as ubigint))
),

mapped as (
    select * from listed
    union all
    select words.* from words
    anti join listed using (plant_id, code)
),

logged as (
    select distinct
        series.plant_id,
        series.device_id,
        series.interval_s,
        plants.holds_status,
        readings.series_id,
        readings.day_id,
        readings.start_s,
        readings.value::bigint as code_id
    from {{ ref('stg_readings') }} as readings
    inner join {{ source('raw', 'series') }} as series using (series_id)
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where series.signal = 'status' and readings.value is not null
),

held as (
    select
        *,
        if(
            holds_status,
            least(start_s + {{ max_hold_s }}, min(start_s) over (
                partition by series_id order by start_s groups between 1 following and 1 following
            )),
            start_s + interval_s
        ) as end_s
    from logged
),

spans as (
    select
        plant_id,
        device_id,
        code_id,
        day_id as logged_day_id,
        min(start_s) as from_s,
        max(end_s) as to_s,
        unnest(if(holds_status, [day_id, day_id + 1], [day_id])) as reached_day_id
    from {{ numbered_runs(
        'held', 'series_id, day_id, code_id', 'start_s', 'start_s = lag(end_s) over by_time'
    ) }}
    group by plant_id, device_id, holds_status, series_id, day_id, code_id, run
),

stated as (
    select
        * exclude (logged_day_id, reached_day_id),
        reached_day_id as day_id,
        reached_day_id != logged_day_id as is_carried
    from spans
    union all by name
    select * from {{ ref('int_alarm_days') }}
)

select
    stated.* exclude (code_id),  -- noqa: RF02
    codes.code,
    mapped.category
from stated
inner join {{ source('raw', 'codes') }} as codes using (code_id)
left join mapped on stated.plant_id = mapped.plant_id and lower(codes.code) = mapped.code
where {{ in_batch('stated.day_id') }}
