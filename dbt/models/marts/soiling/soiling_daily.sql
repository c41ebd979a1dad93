select
    days.plant_id,
    days.local_date,
    {{ tidy('days.soiling_ratio', 5) }} as soiling_ratio,
    {{ tidy('days.performance / days.clean_performance', 5) }} as measured_ratio,
    {{ tidy('days.dirt_days', 1) }} as dirt_days,
    {{ tidy('days.energy_lost_kwh', 3) }} as energy_lost_kwh,
    {{ tidy('days.energy_lost_kwh * ' ~ price_over('days.local_date', 'days.local_date'), 3) }}
        as revenue_lost,
    plants.currency,
    {{ tidy('days.fitted_ratio', 5) }} as fitted_ratio,
    {{ tidy('days.station_ratio', 5) }} as station_ratio
from {{ source('soiling_fit', 'soiling_daily') }} as days
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
