select sensors.* replace ({{ tidy('sensors.poa_kwh_m2') }} as poa_kwh_m2)  -- noqa: RF02
from {{ with_date(source('plane_conditions', 'pyranometer_status')) }} as sensors
semi join {{ ref('int_plant_days') }} using (day_id)
