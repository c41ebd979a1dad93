select * from {{ source('analyses', 'analysis_status') }}
