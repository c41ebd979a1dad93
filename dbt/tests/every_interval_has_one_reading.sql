-- De-duplication and the grid together leave exactly one reading in each interval of a day.
with stale as (
    select {{ each_day('first_day', 'last_day') }} as day_id
    from {{ source('settings', 'batches') }}
),

intervals as (
    select
        day_id,
        grid_id,
        count(*) as interval_count
    from {{ ref('stg_sun') }}
    where day_id in (select stale.day_id from stale)
    group by all
)

select
    days.series_id,
    days.day_id
from {{ ref('int_series_daily') }} as days
inner join intervals using (day_id, grid_id)
where days.reading_count != intervals.interval_count
