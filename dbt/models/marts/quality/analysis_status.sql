select
    plant_id,
    analysis,
    status,
    message
from {{ source('analyses', 'analysis_status') }}
