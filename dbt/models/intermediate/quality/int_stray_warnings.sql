{{ config(materialized='view') }}

with paths as (
    select
        plant_id,
        path,
        readable_sha256 as sha256
    from {{ source('raw', 'files') }}
    union all
    select
        plant_id,
        path,
        sha256
    from {{ source('raw', 'versions') }}
),

days as (
    select distinct
        load_id,
        day_id,
        -- Days before and after the record are told apart by their years.
        year({{ local_date('day_id') }}) as local_year
    from {{ source('raw', 'set_aside') }}
    where reason = 'stray'
)

select
    plant_id,
    'stray_days' as kind,
    {{ local_date('min(days.day_id)') }} as first_day,
    {{ local_date('max(days.day_id)') }} as last_day,
    format(
        'The readings stamped {} in {} lie far from all others, and are set aside. Check the '
        || 'logger''s clock. If the dates are right, set quality.keep_stray_days to true.',
        if(first_day = last_day, first_day::varchar, format('{} to {}', first_day, last_day)),
        min(paths.path) || if(count(distinct paths.path) > 1, ' and other files', '')
    ) as message
from days
inner join {{ source('raw', 'loads') }} using (load_id)
inner join paths using (plant_id, sha256)
group by plant_id, days.local_year
