select
    fits.plant_id,
    fits.method,
    fits.status,
    {{ tidy('fits.soiling_rate_pct_per_day', 4) }} as soiling_rate_pct_per_day,
    {{ tidy('fits.rate_low_pct_per_day', 4) }} as rate_low_pct_per_day,
    {{ tidy('fits.rate_high_pct_per_day', 4) }} as rate_high_pct_per_day,
    fits.day_count,
    {{ tidy('fits.soiling_loss_pct', 3) }} as soiling_loss_pct,
    {{ tidy('fits.current_loss_pct', 3) }} as current_loss_pct,
    fits.advice,
    fits.best_interval_days,
    fits.next_wash_date,
    {{ tidy('fits.saving_per_year', 2) }} as saving_per_year,
    plants.currency,
    fits.message
from {{ source('soiling_fit', 'soiling_methods') }} as fits
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
where fits.is_chosen
