select
    plant_id,
    analysis,
    status,
    message
from {{ source('results', 'analysis_status') }}
