select
    rates.* replace ({{ tidy_each(['rates.rate_pct_per_year'], 4) }}),  -- noqa: RF02
    {{ tidy('rates.low_pct_per_year', 4) }} as rate_low_pct_per_year,
    {{ tidy('rates.high_pct_per_year', 4) }} as rate_high_pct_per_year,
    {{ tidy('drift.rate_pct_per_year', 4) }} as sensor_drift_pct_per_year
from {{ source('expected_energy', 'degradation_rates') }} as rates
left join {{ source('device_shortfalls', 'sensor_drift') }} as drift using (plant_id)
