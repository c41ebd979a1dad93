select
    *,
    list_has_any(remote_signals, ['ghi', 'poa']) as has_remote_irradiance
from {{ source('settings', 'plants') }}
