select
    plant_id,
    panel_count,
    working_groups,
    repair_policy,
    capacity_pct,
    time_pct,
    visits_per_year,
    mean_duration_hours,
    simulated_time_pct,
    simulated_time_error_pct,
    simulated_visits_per_year,
    simulated_mean_duration_hours
from {{ source('supply_adequacy', 'hardware_states') }}
