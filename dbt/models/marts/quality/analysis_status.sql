select
    plant_id,
    analysis,
    status,
    message
from {{ result('analysis_status') }}
