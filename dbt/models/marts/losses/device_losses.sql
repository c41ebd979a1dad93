{{ config(materialized='changed_days') }}

with booked as (
    select
        day_id,
        device_id,
        cause,
        sum(lost_kwh) as lost_kwh,
        sum(revenue_lost) as revenue_lost,
        sum(unpriced_kwh) as unpriced_kwh
    from {{ ref('int_daily_losses') }}
    where {{ on_changed_days('day_id') }}
    group by all
),

causes as (
    select
        {{ causes() + ['unexplained'] }} as names,
        unnest(names) as cause,
        unnest(range(1, len(names) + 1)) as cause_order
),

assessed as (
    select
        balance.*,
        causes.cause,
        causes.cause_order,
        -- Daily totals, a battery or a load hide what takes some hours and leaves the others.
        case
            when causes.cause in ('outage', 'unexplained') then true
            when causes.cause = 'soiling' then balance.has_soiling
            when causes.cause = 'degradation' then balance.has_degradation
            when balance.metering = 'daily' then causes.cause in ('snow', 'capacity')
            when balance.metering is not null
                then
                    causes.cause = 'curtailment' and balance.reference = 'physics'
                    and balance.metering = 'export_limit'
            when causes.cause = 'strings' then balance.has_strings
            when causes.cause = 'trackers' then balance.has_trackers
            when causes.cause = 'stow' then balance.has_stow
            else causes.cause != 'shading' or balance.reference != 'envelope'
        end as is_assessed
    from {{ ref('int_device_balance') }} as balance
    cross join causes
    where {{ on_changed_days('balance.day_id') }}
)

select
    assessed.plant_id,
    assessed.device_id,
    assessed.local_date,
    assessed.cause_order::integer as cause_order,
    assessed.cause,
    {{ tidy('coalesce(booked.lost_kwh, if(assessed.is_assessed, 0, null))') }} as energy_lost_kwh,
    if(
        booked.day_id is null,
        0 * energy_lost_kwh * assessed.expected_revenue,
        {{ tidy('booked.revenue_lost') }}
    ) as revenue_lost,
    plants.currency,
    {{ tidy('coalesce(booked.unpriced_kwh, 0)') }} as unpriced_kwh
from assessed
left join booked using (day_id, device_id, cause)
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
