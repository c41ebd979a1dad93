select
    plant_id,
    panel_count,
    from_groups,
    to_groups,
    repair_policy,
    rate_per_year,
    probability
from {{ source('supply_adequacy', 'hardware_transitions') }}
