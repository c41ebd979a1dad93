with files as (
    select
        *,
        min(path) over (partition by plant_id, source_name, readable_sha256) as first_path
    from {{ source('raw', 'files') }}
),

judged as (
    select
        files.*,
        latest.failure,
        held.message,
        held.rows_loaded,
        held.rows_rejected,
        case
            when files.source_name = '' then 'excluded'
            when latest.failure is not null then 'failed'
            when latest.load_id is null then 'pending'
            when files.path != files.first_path then 'duplicate'
            else 'loaded'
        end as status
    from files
    left join {{ source('raw', 'loads') }} as latest using (plant_id, source_name, sha256)
    left join {{ source('raw', 'loads') }} as held
        on
            files.plant_id = held.plant_id
            and files.source_name = held.source_name
            and files.readable_sha256 = held.sha256
            and files.path = files.first_path
)

select
    * exclude (source_name, rows_loaded, rows_rejected, message),
    nullif(source_name, '') as source_name,
    coalesce(rows_loaded + rows_rejected, 0) as rows_read,
    coalesce(rows_loaded, 0) as rows_loaded,
    coalesce(rows_rejected, 0) as rows_rejected,
    case status
        when 'excluded' then 'No source matches this file any more, so its rows are left out.'
        when 'failed'
            then failure || if(rows_loaded is null, '', ' The rows read from it earlier are kept.')
        when 'pending' then 'It changed while it was read. The next run will load it.'
        when 'duplicate' then 'Same content as ' || first_path || ', where its rows are counted.'
        else message
    end as message
from judged
