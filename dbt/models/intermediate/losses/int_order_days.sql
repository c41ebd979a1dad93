{{ config(materialized='changed_days') }}

with losses as (
    select
        *,
        sum(lost_kwh) over (
            partition by day_id, device_id order by list_position({{ causes() }}, cause)
        ) as so_far_kwh
    from {{ on_changed_days(ref('int_daily_losses')) }}
    where cause != 'unexplained'
),

devices as (
    select
        order_id,
        day_id,
        device_id,
        {{ sum_each(['lost_kwh', 'regainable_kwh', 'regainable_revenue']) }},
        max(so_far_kwh) as so_far_kwh
    from losses
    where order_id is not null
    group by all
)

select
    devices.order_id,
    day_id,
    balance.local_date,
    {{ sum_each(['lost_kwh', 'regainable_kwh', 'regainable_revenue'], 6) }},
    {{ tidy('sum(devices.lost_kwh) / nullif(sum(balance.actual_kwh + devices.so_far_kwh), 0)') }}
        as lost_share,
    list(device_id order by device_id) as meter_ids
from devices
inner join {{ ref('int_device_balance') }} as balance using (day_id, device_id)
group by all
