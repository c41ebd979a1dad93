with booked as (
    select
        plant_id,
        local_date,
        energy_lost_kwh,
        revenue_lost
    from {{ ref('loss_ledger') }}
    where cause = 'soiling' and energy_lost_kwh is not null
),

days as (
    select
        days.*,
        plants.currency,
        days.energy_lost_kwh * {{ price_over('days.local_date', 'days.local_date') }} as revenue
    from {{ source('soiling_fit', 'soiling_daily') }} as days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
)

select
    days.plant_id,
    days.local_date,
    {{ tidy('days.soiling_ratio', 5) }} as soiling_ratio,
    {{ tidy('days.performance / days.clean_performance', 5) }} as measured_ratio,
    {{ tidy('days.dirt_days', 1) }} as dirt_days,
    coalesce(booked.energy_lost_kwh, {{ tidy('days.energy_lost_kwh', 3) }}) as energy_lost_kwh,
    coalesce(booked.revenue_lost, {{ tidy('days.revenue', 3) }}) as revenue_lost,
    days.currency,
    {{ tidy('days.fitted_ratio', 5) }} as fitted_ratio,
    {{ tidy('days.station_ratio', 5) }} as station_ratio,
    {{ tidy('days.energy_lost_kwh', 3) }} as regainable_kwh,
    {{ tidy('days.revenue', 3) }} as regainable_revenue
from days
left join booked using (plant_id, local_date)
