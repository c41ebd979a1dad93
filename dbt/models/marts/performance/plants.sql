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
    mount_geometry,
    peer_group,
    list_has_any(remote_signals, ['ghi', 'poa']) as has_remote_irradiance
from {{ source('settings', 'plants') }}
