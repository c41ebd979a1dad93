with totals as (
    select
        readings.*,
        min(readings.day_id) over its_file as first_day,
        max(readings.day_id) over its_file as last_day
    from {{ source('raw', 'readings') }} as readings
    inner join {{ source('raw', 'series') }} as series using (series_id)
    where series.interval_s = 86400 and readings.value is not null
    window its_file as (partition by readings.load_id, readings.series_id)
),

-- An export's last day may not have been over, and its total then gives way to a larger one.
whole as (
    select
        *,
        max(last_day) over its_day as latest_day
    from totals
    window its_day as (partition by series_id, day_id)
    qualify day_id < last_day or first_day = last_day or value = max(value) over its_day
)

-- The file that reaches further is the later export. Files that end together leave it open.
select
    series_id,
    day_id,
    if(
        day_id = latest_day or count(distinct value) filter (last_day = latest_day) = 1,
        max(value) filter (last_day = latest_day),
        null
    ) as value,
    min(value) != max(value) as is_conflict
from whole
group by series_id, day_id, latest_day
