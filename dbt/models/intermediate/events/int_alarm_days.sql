with listed as (
    select
        *,
        max(start_s) over (partition by load_id) as file_s
    from {{ source('raw', 'alarms') }}
),

-- Of the files that list an alarm, one that saw it end counts, and of those the latest.
alarms as (
    select * from listed
    qualify row_number() over (
        partition by series_id, start_s, jitter_s, code_id
        order by is_active asc, file_s desc, if(is_active, -end_s, end_s) asc
    ) = 1
),

days as (
    select
        series_id,
        code_id,
        min(start_s) as from_s,
        max(end_s) as to_s,
        unnest(range(min(day_id), max(last_day_id) + 1))::integer as reached_day_id
    from {{ numbered_runs(
        'alarms', 'series_id, code_id', 'start_s', 'start_s <= max(end_s) over earlier'
    ) }}
    group by series_id, code_id, run
)

select
    series.plant_id,
    series.device_id,
    days.code_id,
    days.reached_day_id as day_id,
    {% for name, bound, days_on in [('from_s', 'greatest', 0), ('to_s', 'least', 1)] %}
        {{ bound }}(days.{{ name }}, epoch(timezone(
            plants.timezone, ({{ local_date('days.reached_day_id') }} + {{ days_on }})::timestamp
        ))::bigint) as {{ name }},
    {% endfor %}
    false as is_carried
from days
inner join {{ source('raw', 'series') }} as series using (series_id)
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
where {{ in_batch('days.reached_day_id') }}
