-- No published expectation passes what the rating gives in that irradiance, or under a clear sky.
select
    plant_id,
    device_id,
    local_date
from {{ ref('device_balance') }}
where expected_kwh > 0.001 + (1 + 1e-9) * ceiling_kwh
