{# The meter and the inverters are compared on days on which both logged this share of daylight. #}
{% set min_coverage = 0.98 %}
{# The meter has at least this share of what its inverters make. #}
{% set min_passed = 0.9 %}

with sums as (
    select
        sums.*,
        plants.plant_id,
        plants.gamma_pct_per_c,
        parts.state,
        coalesce(parts.is_stopped and parts.category != 'curtailment', false) as is_down,
        coalesce(parts.is_stopped or parts.pool = 'curtailment', false) or sums.is_at_limit
            as is_out_of_service,
        case
            when not sums.is_above_threshold or sums.is_excluded then 0
            when parts.is_stopped or parts.pool = 'curtailment' then 1 - parts.excused_share
            when sums.is_at_limit and list_contains(plants.excused, 'curtailment') then 0
            else 1
        end as eligible_share
    from {{ ref('int_contract_sums') }} as sums
    {{ join_plant_of('sums.day_id') }}
    left join {{ ref('int_event_parts') }} as parts
        on
            sums.day_id = parts.day_id
            and sums.run_device_id = parts.device_id
            and sums.run_from_s = parts.from_s
),

-- The meter also has the energy of the inverters that run without reporting any.
reported as (
    select
        sums.day_id,
        1 - coalesce(
            sum(sums.sunlit_hours) filter (sums.state = 'no_communication' and own.day_id is null)
            / nullif(sum(sums.sunlit_hours), 0),
            0
        ) as share
    from sums
    left join {{ ref('int_device_days') }} as own
        on
            sums.day_id = own.day_id
            and sums.run_device_id = own.device_id
            and own.energy_kwh is not null
    where not sums.is_down
    group by all
),

metered as (
    select
        days.plant_id,
        day_id,
        days.energy_kwh,
        days.energy_kwh * coalesce(reported.share, 1) / nullif(sum(devices.energy_kwh), 0) as rough,
        if(
            least(days.coverage, min(devices.coverage)) >= {{ min_coverage }}
            and count(*) >= max(devices.fleet_size),
            sum(devices.energy_kwh),
            null
        ) as inverter_kwh
    from {{ ref('int_plant_days') }} as days
    semi join sums using (day_id)
    inner join {{ ref('int_units') }} as units using (day_id)
    inner join {{ ref('int_device_days') }} as devices using (day_id, device_id)
    left join reported using (day_id)
    where units.is_priced
    group by days.plant_id, day_id, days.energy_kwh, days.coverage, reported.share
),

-- The meter's energy is shared by the inverters' own. A day with gaps takes its month's ratio,
-- else that of the record, else its own if that is plausible.
passed as (
    select
        day_id,
        coalesce(
            energy_kwh / nullif(inverter_kwh, 0),
            {% for span in ['its_month', '(partition by plant_id)'] %}
                sum(energy_kwh) filter (inverter_kwh > 0) over {{ span }}
                / nullif(sum(inverter_kwh) over {{ span }}, 0),
            {% endfor %}
            if(rough between {{ min_passed }} and 1, rough, 1)
        ) as to_meter
    from metered
    window its_month as (partition by plant_id, {{ local_month('day_id') }})
),

days as (
    select
        sums.* replace (  -- noqa: RF02
            {% for name in ['energy', 'paired', 'corrected_paired', 'modelled_energy'] %}
                sums.{{ name }}_kwh * passed.to_meter as {{ name }}_kwh{{ ',' if not loop.last }}
            {% endfor %}
        ),
        sums.warmed_kwh + sums.gamma_pct_per_c / 100 * (sums.degree_kwh - 25 * sums.warmed_kwh)
            as corrected_theoretical_kwh
    from sums
    inner join passed using (day_id)
)

select
    plant_id,
    day_id,
    {% for name in ['paired', 'theoretical', 'corrected_paired', 'corrected_theoretical'] %}
        sum({{ name }}_kwh * eligible_share) as eligible_{{ name }}_kwh,
        sum({{ name }}_kwh) filter (is_excluded) as excluded_{{ name }}_kwh,
    {% endfor %}
    sum(warmed_kwh * eligible_share) as warmed_kwh,
    sum(degree_kwh * eligible_share) as degree_kwh,
    {% for name in ['modelled_energy', 'model'] %}
        sum({{ name }}_kwh) filter (not is_excluded) as {{ name }}_kwh,
        sum({{ name }}_kwh) filter (not is_excluded and not is_out_of_service)
            as in_service_{{ name }}_kwh,
    {% endfor %}
    sum(energy_kwh) filter (is_excluded) as excluded_kwh,
    sum(energy_kwh) filter (is_excluded and not is_above_threshold) as excluded_dim_kwh,
    sum(sunlit_hours) filter (is_excluded) as excluded_hours,
    sum(sunlit_hours) filter (is_excluded and is_down) as excluded_down_hours,
    sum(sunlit_hours) filter (is_excluded and state = 'no_communication') as excluded_silent_hours,
    sum(theoretical_kwh) filter (is_excluded and is_down)
    / nullif(sum(theoretical_kwh) filter (is_down), 0) as excluded_outage_share
from days
group by plant_id, day_id
