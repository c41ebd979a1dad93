select
    plant_id,
    name,
    latitude,
    longitude,
    timezone,
    dc_capacity_kw,
    ac_capacity_kw,
    mount_type,
    currency,
    tariff_per_kwh
from {{ source('settings', 'plants') }}
