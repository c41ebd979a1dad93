{{ config(materialized='table') }}

{# A month has a revenue unless more than this share of its energy has no price. #}
{% set max_unpriced_share = 0.005 %}
{# The meter and the inverters are compared on days on which both logged this share of daylight. #}
{% set min_coverage = 0.98 %}

with compared as (
    select
        day_id,
        sum(energy_kwh) filter (kind = 'plant') as meter_kwh,
        sum(energy_kwh) filter (kind = 'inverter') as inverter_kwh
    from {{ ref('int_device_days') }}
    where kind in ('plant', 'inverter')
    group by day_id
    having
        bool_and(coalesce(coverage >= {{ min_coverage }}, false))
        and bool_or(kind = 'plant')
        and count_if(kind = 'inverter') >= max(fleet_size) filter (kind = 'inverter')
),

days as (
    select
        days.*,
        coalesce(balance.curtailed_minutes, 0) as curtailed_minutes,
        site.revenue as site_revenue,
        site.savings,
        site.export_kwh is not null as is_site,
        compared.meter_kwh,
        compared.inverter_kwh,
        -- Under a flat tariff, and of a daily total, no interval has been priced.
        days.energy_kwh - coalesce(days.priced_kwh, 0) as rest_kwh,
        coalesce(prices.mean_price_per_kwh, plants.tariff_per_kwh) as price_per_kwh
    from {{ ref('int_plant_days') }} as days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join {{ ref('int_price_days') }} as prices using (plant_id, day_id)
    left join compared using (day_id)
    left join {{ ref('int_site_days') }} as site using (plant_id, day_id)
    left join {{ ref('int_plant_balance') }} as balance using (plant_id, day_id)
),

months as (
    select
        plant_id,
        {{ local_month('day_id') }} as local_month,
        count(*)::integer as day_count,
        count_if(curtailed_minutes > 0)::integer as curtailed_day_count,
        {{ sum_each([
            'energy_kwh', 'ghi_kwh_m2', 'poa_kwh_m2', 'paired_kwh', 'theoretical_kwh',
            'bifacial_paired_kwh', 'bifacial_theoretical_kwh', 'corrected_paired_kwh',
            'corrected_theoretical_kwh', 'site_revenue', 'savings'
        ]) }},
        {{ tidy('sum(energy_kwh / dc_capacity_kw)') }} as specific_yield_kwh_per_kw,
        sum(coalesce(dark_coverage, coverage)) as covered_days,
        avg(clear_sky_index) as clear_sky_index,
        sum(coalesce(priced_revenue, 0) + coalesce(rest_kwh * price_per_kwh, 0)) as revenue,
        count(coalesce(priced_revenue, rest_kwh * price_per_kwh)) > 0
        and coalesce(sum(abs(rest_kwh)) filter (price_per_kwh is null), 0)
        <= {{ max_unpriced_share }} * abs(sum(energy_kwh)) as is_priced,
        -- A site sells only what it exports.
        bool_or(is_site) as is_site,
        {{ tidy('100 - 100 * sum(meter_kwh) / nullif(sum(inverter_kwh), 0)', 4) }} as ac_loss_pct
    from days
    group by all
)

select
    * replace (
        {{ tidy_each(['energy_kwh', 'ghi_kwh_m2', 'poa_kwh_m2', 'clear_sky_index', 'savings']) }},
        {{ tidy('case when is_site then site_revenue when is_priced then revenue end') }} as revenue
    ),
    {{ performance_ratios() }},
    {{ tidy('100 * covered_days / day(last_day(local_month))') }} as coverage_pct,
    {{ tidy('100 * bifacial_paired_kwh / nullif(bifacial_theoretical_kwh, 0)') }}
        as pr_bifacial_pct
from months
