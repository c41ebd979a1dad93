with days as (
    select
        *,
        unnest(['all_days', 'without_exclusions', 'contract']) as basis
    from {{ ref('int_plant_days') }}
),

stops as (
    select
        stops.*,
        if(booked.day_id is null and stops.down_hours > 0, null, 0) as no_kwh,
        coalesce(losses.outage_kwh, no_kwh) as outage_kwh,
        coalesce(losses.unexcused_kwh, no_kwh) as unexcused_kwh
    from {{ ref('int_availability') }} as stops
    left join {{ ref('int_stop_losses') }} as losses using (day_id, device_id)
    left join {{ ref('int_plant_balance') }} as booked using (day_id)
    where stops.device_id = 'plant'
),

-- The contract counts only the hours above its irradiance, and leaves out what it excuses.
availability as (
    select
        plant_id,
        day_id,
        unnest(['all_days', 'without_exclusions']) as basis,
        sunlit_hours as hours,
        down_hours,
        silent_hours,
        null as excused_hours,
        outage_kwh as lost_kwh
    from stops
    union all
    select
        plant_id,
        day_id,
        'contract' as basis,
        contract_hours as hours,
        contract_down_hours as down_hours,
        contract_silent_hours as silent_hours,
        excused_hours,
        unexcused_kwh as lost_kwh
    from stops
),

months as (
    select
        plant_id,
        date_trunc('month', {{ local_date('day_id') }})::date as local_month,
        basis,
        if(basis = 'contract', plants.guaranteed_availability_pct, null) as guaranteed_pct,
        count(days.energy_kwh) as day_count,
        {% for name in [
            'energy_kwh', 'paired_kwh', 'theoretical_kwh', 'corrected_paired_kwh',
            'corrected_theoretical_kwh'
        ] %}
            sum(days.{{ name }}) as {{ name }},
        {% endfor %}
        sum(days.energy_kwh - if(basis = 'contract', coalesce(days.dim_kwh, 0), 0)) as made_kwh,
        sum(availability.hours) as hours,
        sum(availability.down_hours) as down_hours,
        sum(availability.silent_hours) as silent_hours,
        sum(availability.excused_hours) as excused,
        -- The zeros of sound days must not pass for the loss of a day that has no estimate.
        if(
            bool_or(availability.down_hours > 0 and availability.lost_kwh is null),
            null,
            sum(availability.lost_kwh) filter (availability.hours > availability.silent_hours)
        ) as lost_kwh
    from days
    full join availability using (plant_id, day_id, basis)
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join {{ ref('excluded_days') }} as excluded
        on plants.plant_id = excluded.plant_id and {{ local_date('day_id') }} = excluded.local_date
    where
        (basis = 'all_days' or excluded.local_date is null)
        and (basis != 'contract' or plants.has_contract)
    group by all
)

select
    plant_id,
    local_month,
    basis,
    day_count::integer as day_count,
    {{ tidy('energy_kwh') }} as energy_kwh,
    {{ performance_ratios() }},
    if(
        hours - silent_hours - coalesce(excused, 0) > 1e-6,
        {{ tidy('100 - 100 * down_hours / (hours - silent_hours - coalesce(excused, 0))', 3) }},
        null
    ) as time_availability_pct,
    {{ tidy('100 * made_kwh / nullif(made_kwh + lost_kwh, 0)', 3) }} as energy_availability_pct,
    {{ tidy('100 * silent_hours / nullif(hours, 0)', 3) }} as no_communication_pct,
    {{ tidy('excused', 3) }} as excused_hours,
    guaranteed_pct as guaranteed_availability_pct
from months
