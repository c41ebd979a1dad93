with years as (
    select
        plant_id,
        {{ contract_year('local_month', 'first_month') }} as first_day,
        (first_day + interval 1 year)::date - 1 as last_day,
        sum(months.energy_kwh) filter (months.basis = 'all_days') as made_kwh,
        {% for name in [
            'eligible_hours', 'down_hours', 'excused_hours', 'no_communication_hours',
            'eligible_kw_hours', 'down_kw_hours', 'pr_energy_kwh', 'pr_reference_kwh',
            'epi_energy_kwh', 'model_kwh', 'in_service_energy_kwh', 'in_service_model_kwh'
        ] %}
            sum(months.{{ name }}) filter (months.basis = 'contract') as {{ name }},
        {% endfor %}
        sum(months.temp_module_c * months.pr_reference_kwh)
        / nullif(sum(months.pr_reference_kwh), 0) as temp_c
    from {{ ref('contract_monthly') }} as months
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where plants.has_contract
    group by plant_id, first_day
),

calendar as (
    select
        years.plant_id,
        years.first_day,
        plants.latitude,
        {{ each_day('years.first_day', 'years.last_day') }} as local_date
    from years
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
),

-- The hours still to come follow from those so far, by the length of the days.
ahead as (
    select
        plant_id,
        calendar.first_day,
        {% set number = "(calendar.local_date - date '1970-01-01')" %}
        {% set hours = hours_of_sun(number, 'calendar.latitude') %}
        sum({{ hours }}) filter (calendar.local_date > records.last_metered_day) as hours_ahead,
        sum({{ hours }}) filter (days.energy_kwh is not null and excluded.plant_id is null)
            as hours_so_far
    from calendar
    inner join {{ ref('int_records') }} as records using (plant_id)
    left join {{ ref('plant_daily') }} as days using (plant_id, local_date)
    left join {{ ref('excluded_days') }} as excluded using (plant_id, local_date)
    group by all
),

figures as (
    select
        years.*,
        plants.* exclude (plant_id),  -- noqa: RF02
        records.first_metered_day <= years.first_day and records.last_metered_day >= years.last_day
            as is_complete,
        ahead.hours_ahead / nullif(ahead.hours_so_far, 0) as share_ahead,
        100 - 100 * years.down_kw_hours / nullif(years.eligible_kw_hours, 0) as availability_pct,
        coalesce(plants.reference_temp_module_c, years.temp_c) as reference_c
    from years
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    inner join ahead using (plant_id, first_day)
    inner join {{ ref('int_records') }} as records using (plant_id)
    where records.last_metered_day is not null
)

select
    * replace (
        {{ tidy('reference_c', 2) }} as reference_temp_module_c,
        {{ tidy_each([
            'eligible_hours', 'down_hours', 'excused_hours', 'no_communication_hours'
        ], 3) }}
    ),
    {{ tidy('made_kwh', 3) }} as energy_kwh,
    {{ tidy_below('availability_pct', 'guaranteed_availability_pct', 4) }} as time_availability_pct,
    {{ tidy('(1 - guaranteed_availability_pct / 100) * eligible_hours * (1 + share_ahead)'
        ~ ' - down_hours', 1) }} as down_hours_left,
    {{ tidy_below('100 * pr_energy_kwh / nullif(pr_reference_kwh, 0)'
        ~ ' / (1 + gamma_pct_per_c / 100 * (temp_c - reference_c))', 'guaranteed_pr_pct', 4) }}
        as pr_weather_corrected_pct,
    {{ tidy('100 * epi_energy_kwh / nullif(model_kwh, 0)', 4) }} as epi_pct,
    {{ tidy('100 * in_service_energy_kwh / nullif(in_service_model_kwh, 0)', 4) }}
        as epi_in_service_pct,
    -- A plant that never ran has no energy to scale, and owes the cap.
    case
        when damages_per_kwh is null or availability_pct is null then null
        when availability_pct <= 0 then damages_cap
        else {{ tidy('least(greatest(made_kwh * damages_per_kwh'
            ~ ' * (guaranteed_availability_pct / availability_pct - 1), 0), damages_cap)', 2) }}
    end as damages,
    array_to_string(excused, ', ') as excused_categories
from figures
