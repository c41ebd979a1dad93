with earlier as (
    select * from {{ source('raw', 'versions') }}
),

versions as (
    select * from earlier
    union all
    select
        plant_id,
        path,
        max(earlier.version) + 1 as version,
        max(files.readable_sha256) as sha256
    from {{ source('raw', 'files') }} as files
    inner join earlier using (plant_id, path)
    group by plant_id, path
)

select
    plant_id,
    versions.path,
    versions.version,
    {{ local_date('min(days.day_id)') }} as first_day,
    {{ local_date('max(days.day_id)') }} as last_day,
    coalesce(sum(days.value_count), 0)::bigint as reading_count,
    max(loads.failure) as message
from versions
left join {{ source('raw', 'loads') }} as loads using (plant_id, sha256)
left join {{ source('raw', 'series_days') }} as days using (load_id)
group by plant_id, versions.path, versions.version
