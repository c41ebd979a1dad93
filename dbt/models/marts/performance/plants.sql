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
    tariff_per_kwh,
    mount_geometry
from {{ source('settings', 'plants') }}
