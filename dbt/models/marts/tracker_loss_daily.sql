select
    days.plant_id,
    days.local_date,
    days.status,
    {{ tidy('days.loss_pct') }} as loss_pct,
    {{ tidy('days.energy_lost_kwh') }} as energy_lost_kwh,
    {{ tidy('days.energy_lost_kwh * plants.tariff_per_kwh') }} as revenue_lost,
    plants.currency,
    {{ tidy('days.stuck_pct') }} as stuck_pct,
    {{ tidy('days.bridged_stuck_pct') }} as bridged_stuck_pct,
    days.share_source,
    {{ tidy('days.known_pct') }} as known_pct,
    {{ tidy('days.tracking_energy_kwh') }} as tracking_energy_kwh,
    days.energy_basis,
    days.sky_source,
    days.clear_sky_index
from {{ source('results', 'tracker_loss_daily') }} as days
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
