with versions as (
    select * from {{ source('raw', 'versions') }}
    union all by name
    select
        plant_id,
        path,
        max(earlier.version) + 1 as version,
        max(files.readable_sha256) as sha256
    from {{ source('raw', 'files') }} as files
    inner join {{ source('raw', 'versions') }} as earlier using (plant_id, path)
    group by plant_id, path
),

days as (
    select * from {{ source('raw', 'series_days') }}
    union all by name
    select
        *,
        1 as value_count
    from {{ source('raw', 'alarms') }}
),

replaced as (
    select
        loads.plant_id,
        loads.sha256,
        sum(overwrites.replaced_count) as replaced_count,
        min(overwrites.day_id) as first_day,
        max(overwrites.day_id) as last_day
    from {{ source('raw', 'overwrites') }} as overwrites
    inner join {{ source('raw', 'loads') }} as loads using (load_id)
    group by all
)

select
    plant_id,
    versions.path,
    versions.version,
    {{ first_and_last_day('days.day_id') }},
    coalesce(sum(days.value_count), 0)::bigint as reading_count,
    max(loads.failure) as message,
    coalesce(max(replaced.replaced_count), 0)::bigint as replaced_count,
    {{ local_date('min(replaced.first_day)') }} as first_replaced_day,
    {{ local_date('max(replaced.last_day)') }} as last_replaced_day
from versions
left join replaced using (plant_id, sha256)
left join {{ source('raw', 'loads') }} as loads using (plant_id, sha256)
left join days using (load_id)
group by plant_id, versions.path, versions.version
