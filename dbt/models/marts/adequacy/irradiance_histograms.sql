select
    plant_id,
    season,
    hour,
    distribution,
    bin_low_w_m2,
    bin_high_w_m2,
    day_count,
    fitted_day_count,
    cumulative_pct,
    fitted_cumulative_pct
from {{ source('irradiance_fit', 'irradiance_histograms') }}
