{{ config(materialized='changed_days') }}

with booked as (
    select
        day_id,
        device_id,
        cause,
        {{ sum_each(['lost_kwh', 'revenue_lost', 'unpriced_kwh']) }}
    from {{ on_changed_days(ref('int_daily_losses')) }}
    group by all
),

causes as (
    select
        {{ causes() + ['unexplained'] }} as names,
        unnest(names) as cause,
        unnest(range(1, len(names) + 1))::integer as cause_order
),

meters as (
    select
        booked.day_id,
        booked.device_id,
        min(states.metering) as metering,
        count(levels.soiling) > 0 as has_soiling,
        count(levels.degradation) > 0 as has_degradation
    from {{ on_changed_days(source('hourly_ledger', 'ledger_days')) }} as booked
    inner join {{ on_changed_days(source('device_shortfalls', 'device_states')) }} as states
        on booked.day_id = states.day_id and booked.meter_id = states.device_id
    inner join {{ on_changed_days(source('expected_energy', 'sound_levels')) }} as levels
        on booked.day_id = levels.day_id and booked.meter_id = levels.device_id
    group by all
),

counted as (
    select distinct {{ each_day('day_id', 'day_id + ' ~ max_uncounted_days()) }} as day_id
    from {{ on_changed_days(source('missing_strings', 'inverter_strings'), max_uncounted_days()) }}
),

assessed as (
    select
        balance.*,
        plants.currency,
        causes.cause,
        causes.cause_order,
        -- Daily totals, a battery or a load hide what takes some hours and leaves the others.
        case
            when causes.cause in ('outage', 'unexplained') then true
            when causes.cause = 'soiling' then meters.has_soiling
            when causes.cause = 'degradation' then meters.has_degradation
            when meters.metering = 'daily' then causes.cause in ('snow', 'capacity')
            when meters.metering is not null
                then
                    causes.cause = 'curtailment' and balance.reference = 'physics'
                    and meters.metering = 'export_limit'
            when causes.cause = 'strings' then counted.day_id is not null
            when causes.cause in ('trackers', 'stow') and plants.mount_type = 'fixed' then true
            when causes.cause = 'trackers' then trackers.loss_pct is not null
            when causes.cause = 'stow' then angles.day_id is not null
            else causes.cause != 'shading' or balance.reference != 'envelope'
        end as is_assessed
    from {{ on_changed_days(ref('int_device_balance')) }} as balance
    inner join meters using (day_id, device_id)
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join counted using (day_id)
    left join {{ source('tracker_stow', 'stow_days') }} as angles using (day_id)
    left join {{ source('tracker_loss', 'tracker_loss_daily') }} as trackers
        using (plant_id, local_date)
    cross join causes
)

select
    assessed.*,
    {{ tidy('coalesce(booked.lost_kwh, if(assessed.is_assessed, 0, null))') }} as energy_lost_kwh,
    if(
        booked.day_id is null,
        0 * energy_lost_kwh * assessed.expected_revenue,
        {{ tidy('booked.revenue_lost') }}
    ) as revenue_lost,
    {{ tidy('coalesce(booked.unpriced_kwh, 0)') }} as unpriced_kwh
from assessed
left join booked using (day_id, device_id, cause)
