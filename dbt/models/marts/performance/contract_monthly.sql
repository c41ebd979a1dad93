{{ config(materialized='table') }}

{% set ratio_sums = ['paired', 'theoretical', 'corrected_paired', 'corrected_theoretical'] %}
{% set contract_sums = [
    'modelled_energy', 'model', 'in_service_modelled_energy', 'in_service_model', 'warmed', 'degree'
] %}

with stops as (
    select
        stops.*,
        stops.sunlit_hours as hours,
        if(booked.day_id is null and stops.down_hours > 0, null, 0) as no_kwh,
        coalesce(losses.outage_kwh, no_kwh) as outage_kwh,
        coalesce(losses.unexcused_kwh, no_kwh) as unexcused_kwh
    from {{ ref('int_availability') }} as stops
    left join {{ ref('int_stop_losses') }} as losses using (day_id, device_id)
    left join {{ ref('int_plant_balance') }} as booked using (day_id)
    where stops.device_id = 'plant'
),

-- The contract counts only the hours above its irradiance, and leaves out what it excuses.
counted as (
    select
        plants.plant_id,
        day_id,
        bases.basis,
        plants.guaranteed_availability_pct,
        -- Without a rating, every hour weighs the same.
        coalesce(whole.dc_capacity_kw, whole.ac_capacity_kw, 1) as size_kw,
        bases.basis = 'contract' as is_contract,
        (bases.basis != 'all_days')::integer as excludes,
        days.energy_kwh - excludes * coalesce(own.excluded_kwh, 0) as energy_kwh,
        if(is_contract, coalesce(days.dim_kwh, 0) - coalesce(own.excluded_dim_kwh, 0), 0)
            as dim_kwh,
        {% for name in ratio_sums %}
            if(
                is_contract and own.day_id is not null,
                own.eligible_{{ name }}_kwh,
                days.{{ name }}_kwh - excludes * coalesce(own.excluded_{{ name }}_kwh, 0)
            ) as {{ name }}_kwh,
        {% endfor %}
        {% for name in contract_sums %}
            if(is_contract, own.{{ name }}_kwh, null) as {{ name }}_kwh,
        {% endfor %}
        {% for name in ['hours', 'down_hours', 'silent_hours'] %}
            if(
                is_contract,
                stops.contract_{{ name }},
                stops.{{ name }}
                - least(excludes * coalesce(own.excluded_{{ name }}, 0), stops.{{ name }})
            ) as {{ name }},
        {% endfor %}
        if(is_contract, stops.excused_hours, null) as excused_hours,
        if(
            is_contract,
            stops.unexcused_kwh,
            stops.outage_kwh * (1 - excludes * coalesce(own.excluded_outage_share, 0))
        ) as lost_kwh
    from {{ ref('int_plant_days') }} as days
    full join stops using (plant_id, day_id)
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join {{ ref('int_contract_days') }} as own using (plant_id, day_id)
    left join {{ source('settings', 'ratings') }} as whole
        on
            plants.plant_id = whole.plant_id and whole.device_id = 'plant'
            and day_id between whole.first_day and whole.last_day
    left join {{ ref('excluded_days') }} as excluded
        on plants.plant_id = excluded.plant_id and {{ local_date('day_id') }} = excluded.local_date
    cross join (values ('all_days'), ('without_exclusions'), ('contract')) as bases (basis)
    where
        (bases.basis = 'all_days' or excluded.local_date is null)
        and (bases.basis != 'contract' or plants.has_contract)
),

months as (
    select
        plant_id,
        {{ local_month('day_id') }} as local_month,
        basis,
        if(basis = 'contract', guaranteed_availability_pct, null) as guaranteed_pct,
        count(energy_kwh)::integer as day_count,
        {% for name in ratio_sums + contract_sums %}
            sum({{ name }}_kwh) as {{ name }}_kwh,
        {% endfor %}
        {{ sum_each(['energy_kwh', 'hours', 'excused_hours', 'down_hours']) }},
        sum(energy_kwh - dim_kwh) as made_kwh,
        sum(silent_hours) as no_communication_hours,
        sum(hours) - no_communication_hours - coalesce(sum(excused_hours), 0) as eligible_hours,
        sum(size_kw * (hours - silent_hours - coalesce(excused_hours, 0))) as eligible_kw_hours,
        sum(size_kw * down_hours) as down_kw_hours,
        -- The zeros of sound days must not pass for the loss of a day that has no estimate.
        if(
            bool_or(down_hours > 0 and lost_kwh is null),
            null,
            sum(lost_kwh) filter (hours > silent_hours)
        ) as stopped_kwh
    from counted
    group by plant_id, local_month, basis, guaranteed_pct
)

select
    * replace (
        {{ tidy('energy_kwh') }} as energy_kwh,
        {{ tidy_each([
            'excused_hours', 'eligible_hours', 'down_hours', 'no_communication_hours',
            'eligible_kw_hours', 'down_kw_hours', 'model_kwh', 'in_service_model_kwh'
        ], 3) }}
    ),
    {{ performance_ratios() }},
    {{ tidy_below('if(eligible_hours > 1e-6, 100 - 100 * down_kw_hours / eligible_kw_hours, null)',
        'guaranteed_pct') }} as time_availability_pct,
    {{ tidy('100 * made_kwh / nullif(made_kwh + stopped_kwh, 0)', 3) }} as energy_availability_pct,
    {{ tidy('100 * no_communication_hours / nullif(hours, 0)', 3) }} as no_communication_pct,
    guaranteed_pct as guaranteed_availability_pct,
    if(basis = 'contract', {{ tidy('corrected_paired_kwh', 3) }}, null) as pr_energy_kwh,
    {{ tidy('warmed_kwh', 3) }} as pr_reference_kwh,
    {{ tidy('degree_kwh / nullif(warmed_kwh, 0)') }} as temp_module_c,
    {{ tidy('modelled_energy_kwh', 3) }} as epi_energy_kwh,
    {{ tidy('in_service_modelled_energy_kwh', 3) }} as in_service_energy_kwh
from months
