with logged as (
    select * from {{ with_series(ref('int_series_months')) }}
    where first_day is not null
    union all by name
    select
        * rename (quantity as signal),
        day_id as first_day,
        day_id as last_day,
        86400 as interval_s
    from {{ ref('int_daily_totals') }}
    where amount is not null
),

records as (
    select
        plant_id,
        device_id,
        signal,
        min(first_day) as first_day,
        arg_max(interval_s, (interval_s < 86400, last_day)) as interval_s,
        min(min(first_day)) over (partition by plant_id) as plant_first_day,
        max(max(last_day)) over (partition by plant_id) as plant_last_day
    from logged
    group by plant_id, device_id, signal
)

select
    records.plant_id,
    records.device_id,
    records.signal,
    records.interval_s,
    -- A device owes its power from the day that devices.csv gives, but any other signal may have
    -- been added later.
    if(
        records.signal = 'ac_power' and {{ day_number('periods.first_day') }} > 0,
        greatest(periods.first_day, records.plant_first_day),
        greatest(periods.first_day, records.first_day)
    ) as first_day,
    least(periods.last_day, records.plant_last_day) as last_day
from records
left join {{ source('settings', 'ratings') }} as periods
    on
        records.plant_id = periods.plant_id
        and records.device_id = periods.device_id
        and periods.device_id != 'plant'
