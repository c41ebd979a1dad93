-- As in the ledger, the causes before the trackers count as gone.
with booked as (
    select
        plant_id,
        local_date,
        sum(ledger.energy_lost_kwh) filter (ledger.cause = 'trackers') as lost_kwh,
        sum(ledger.revenue_lost) filter (ledger.cause = 'trackers') as revenue_lost,
        max(balance.actual_kwh) + sum(ledger.energy_lost_kwh) as tracking_kwh,
        100 * lost_kwh / nullif(tracking_kwh, 0) as lost_pct
    from {{ ref('loss_ledger') }} as ledger
    inner join {{ ref('energy_balance') }} as balance using (plant_id, local_date)
    where ledger.cause_order <= list_position({{ causes() }}, 'trackers')
    group by plant_id, local_date
    having lost_kwh is not null
)

select
    plant_id,
    local_date,
    coalesce(days.status, 'no_reference') as status,
    {{ tidy('coalesce(booked.lost_pct, days.loss_pct)') }} as loss_pct,
    booked.lost_kwh as energy_lost_kwh,
    booked.revenue_lost,
    plants.currency,
    {{ tidy_each(['days.stuck_pct', 'days.bridged_stuck_pct', 'days.known_pct']) }},
    days.share_source,
    {{ tidy('coalesce(booked.tracking_kwh, days.tracking_energy_kwh)') }} as tracking_energy_kwh,
    if(booked.tracking_kwh is null, days.energy_basis, 'metered') as energy_basis,
    days.sky_source,
    days.clear_sky_index,
    {{ tidy('days.loss_pct') }} as simulated_loss_pct,
    {{ tidy('days.energy_lost_kwh') }} as simulated_loss_kwh
from {{ source('tracker_loss', 'tracker_loss_daily') }} as days
full join booked using (plant_id, local_date)
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
where days.status is not null or booked.lost_kwh > 0
