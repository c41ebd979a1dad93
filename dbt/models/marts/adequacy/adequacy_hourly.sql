select
    plant_id,
    panel_count,
    hour,
    status,
    distribution,
    lolp,
    lolp_no_hardware_faults,
    lolp_simulated,
    lolp_simulated_error,
    lolp_observed,
    demand_kwh_per_year,
    energy_not_served_kwh_per_year,
    is_target_hour
from {{ source('supply_adequacy', 'adequacy_hourly') }}
