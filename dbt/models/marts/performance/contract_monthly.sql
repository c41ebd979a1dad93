with days as (
    select
        plant_days.*,
        {{ local_date('plant_days.day_id') }} as local_date
    from {{ ref('int_plant_days') }} as plant_days
),

availability as (
    select
        plant_id,
        local_date,
        sunlit_hours,
        down_hours,
        no_communication_hours,
        energy_lost_kwh
    from {{ ref('availability_daily') }}
    where device_id = 'plant'
),

months as (
    select
        plant_id,
        date_trunc('month', local_date)::date as local_month,
        bases.basis,
        count(days.energy_kwh) as day_count,
        {% for name in [
            'energy_kwh', 'paired_kwh', 'theoretical_kwh', 'corrected_paired_kwh',
            'corrected_theoretical_kwh'
        ] %}
            sum(days.{{ name }}) as {{ name }},
        {% endfor %}
        sum(availability.sunlit_hours) as sunlit_hours,
        sum(availability.down_hours) as down_hours,
        sum(availability.no_communication_hours) as silent_hours,
        -- The zeros of sound days must not pass for the loss of a day that has no estimate.
        if(
            bool_or(availability.down_hours > 0 and availability.energy_lost_kwh is null),
            null,
            sum(availability.energy_lost_kwh)
        ) as lost_kwh
    from days
    full join availability using (plant_id, local_date)
    left join {{ ref('excluded_days') }} as excluded using (plant_id, local_date)
    cross join (values ('all_days'), ('without_exclusions')) as bases (basis)
    where bases.basis = 'all_days' or excluded.local_date is null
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
        sunlit_hours - silent_hours > 1e-6,
        {{ tidy('100 - 100 * down_hours / (sunlit_hours - silent_hours)', 3) }},
        null
    ) as time_availability_pct,
    {{ tidy('100 * energy_kwh / nullif(energy_kwh + lost_kwh, 0)', 3) }}
        as energy_availability_pct,
    {{ tidy('100 * silent_hours / nullif(sunlit_hours, 0)', 3) }} as no_communication_pct
from months
