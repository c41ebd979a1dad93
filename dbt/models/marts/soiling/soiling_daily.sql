with regained as (
    select
        plants.plant_id,
        {{ local_date('losses.day_id') }} as local_date,
        sum(losses.regainable_kwh) as kwh,
        sum(losses.regainable_revenue) as revenue
    from {{ ref('int_daily_losses') }} as losses
    {{ join_plant_of('losses.day_id') }}
    where losses.cause = 'soiling'
    group by all
),

booked as (
    select * from {{ ref('loss_ledger') }}
    where cause = 'soiling'
)

select
    plant_id,
    local_date,
    {{ tidy('days.soiling_ratio', 5) }} as soiling_ratio,
    {{ tidy('days.performance / days.clean_performance', 5) }} as measured_ratio,
    {{ tidy('days.dirt_days', 1) }} as dirt_days,
    booked.energy_lost_kwh,
    booked.revenue_lost,
    plants.currency,
    {{ tidy('days.fitted_ratio', 5) }} as fitted_ratio,
    {{ tidy('days.station_ratio', 5) }} as station_ratio,
    {{ tidy('coalesce(regained.kwh, 0 * booked.energy_lost_kwh)', 3) }} as regainable_kwh,
    {{ tidy('coalesce(regained.revenue, 0 * booked.revenue_lost)', 3) }} as regainable_revenue
from {{ source('soiling_fit', 'soiling_daily') }} as days
full join regained using (plant_id, local_date)
left join booked using (plant_id, local_date)
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
