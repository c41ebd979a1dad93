with booked as (
    select
        plant_id,
        local_date,
        sum(trackers) as lost_kwh
    from {{ ref('int_device_balance') }}
    group by all
),

-- What power alone suggests is held to the measured shortfall. A log or an angle is not.
days as (
    select
        simulated.* exclude (energy_lost_kwh, tracking_energy_kwh, loss_pct),  -- noqa: RF02
        simulated.loss_pct as simulated_loss_pct,
        simulated.share_source = 'detected' and simulated.energy_lost_kwh > 0
        and simulated.energy_basis = 'metered' and booked.lost_kwh is not null as is_booked,
        if(is_booked, booked.lost_kwh, simulated.energy_lost_kwh) as lost_kwh,
        simulated.tracking_energy_kwh
        + if(is_booked, booked.lost_kwh - simulated.energy_lost_kwh, 0) as tracking_kwh,
        if(is_booked, 100 * booked.lost_kwh / tracking_kwh, simulated.loss_pct) as lost_pct
    from {{ source('tracker_loss', 'tracker_loss_daily') }} as simulated
    left join booked using (plant_id, local_date)
)

select
    days.plant_id,
    days.local_date,
    days.status,
    {{ tidy('days.lost_pct') }} as loss_pct,
    {{ tidy('days.lost_kwh') }} as energy_lost_kwh,
    {{ tidy('days.lost_kwh * ' ~ price_over('days.local_date', 'days.local_date')) }}
        as revenue_lost,
    plants.currency,
    {{ tidy('days.stuck_pct') }} as stuck_pct,
    {{ tidy('days.bridged_stuck_pct') }} as bridged_stuck_pct,
    days.share_source,
    {{ tidy('days.known_pct') }} as known_pct,
    {{ tidy('days.tracking_kwh') }} as tracking_energy_kwh,
    days.energy_basis,
    days.sky_source,
    days.clear_sky_index,
    {{ tidy('days.simulated_loss_pct') }} as simulated_loss_pct
from days
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
