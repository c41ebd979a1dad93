{{ config(materialized='changed_days') }}

with losses as (
    select
        *,
        sum(lost_kwh) over (
            partition by day_id, device_id order by list_position({{ causes() }}, cause)
        ) as so_far_kwh
    from {{ ref('int_daily_losses') }}
    where cause != 'unexplained' and {{ on_changed_days('day_id') }}
),

devices as (
    select
        order_id,
        day_id,
        device_id,
        sum(lost_kwh) as lost_kwh,
        sum(regainable_kwh) as regainable_kwh,
        sum(regainable_revenue) as regainable_revenue,
        max(so_far_kwh) as so_far_kwh
    from losses
    where order_id is not null
    group by all
)

select
    devices.order_id,
    day_id,
    balance.local_date,
    {{ tidy('sum(devices.lost_kwh)') }} as lost_kwh,
    {{ tidy('sum(devices.regainable_kwh)') }} as regainable_kwh,
    {{ tidy('sum(devices.regainable_revenue)') }} as regainable_revenue,
    {{ tidy('sum(devices.lost_kwh) / nullif(sum(balance.actual_kwh + devices.so_far_kwh), 0)') }}
        as lost_share,
    list(device_id order by device_id) as meter_ids
from devices
inner join {{ ref('int_device_balance') }} as balance using (day_id, device_id)
group by all
