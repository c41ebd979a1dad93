{{ config(materialized='view') }}

with faults as (
    select
        *,
        unnest(loss_ids) as meter_id
    from {{ source('device_shortfalls', 'lasting_faults') }}
),

days as (
    select
        faults.* exclude (loss_ids, meter_id),  -- noqa: RF02
        balance.local_date,
        sum(case faults.cause
            when 'derating' then balance.derating
            when 'lost_capacity' then balance.capacity
            when 'shading' then balance.shading
            else balance.outage
        end) as lost_kwh
    from faults
    inner join {{ ref('int_device_balance') }} as balance
        on
            faults.plant_id = balance.plant_id
            and faults.meter_id = balance.meter_id
            and balance.local_date between faults.opened_on
            and greatest(coalesce(faults.closed_on - 1, balance.local_date), faults.last_seen_on)
    where not balance.is_withheld
    group by all
)

select
    * exclude (local_date, lost_kwh),
    opened_on as known_by,
    true as is_lasting_step,
    sum(lost_kwh) as lost_kwh,
    -- Dull days count too, although a limit or a shadow takes little from them.
    list_avg(arg_max(lost_kwh, local_date, 2 * {{ recent_days() }})) as daily_kwh
from days
group by all
