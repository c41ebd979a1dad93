with regained as (
    select
        plant_id,
        local_date,
        sum(regainable_kwh) as kwh,
        sum(regainable_revenue) as revenue
    from {{ with_date(ref('int_daily_losses')) }}
    where cause = 'soiling'
    group by all
),

booked as (
    select * from {{ ref('loss_ledger') }}
    where cause = 'soiling'
)

select
    plant_id,
    local_date,
    {{ tidy_each(['days.soiling_ratio', 'days.fitted_ratio', 'days.station_ratio'], 5) }},
    {{ tidy('days.performance / days.clean_performance', 5) }} as measured_ratio,
    {{ tidy('days.dirt_days', 1) }} as dirt_days,
    booked.energy_lost_kwh,
    booked.revenue_lost,
    plants.currency,
    {{ tidy('coalesce(regained.kwh, 0 * booked.energy_lost_kwh)', 3) }} as regainable_kwh,
    {{ tidy('coalesce(regained.revenue, 0 * booked.revenue_lost)', 3) }} as regainable_revenue
from {{ source('soiling_fit', 'soiling_daily') }} as days
full join regained using (plant_id, local_date)
left join booked using (plant_id, local_date)
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
