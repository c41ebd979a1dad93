{{ config(materialized='stale_days') }}

{% set flows = ['pv', 'load', 'export', 'import', 'charge', 'discharge'] %}
{# What the load would be, with each sign turned in turn. #}
{% set loads = {
    'misfit': 'pv_kw + battery_kw - grid_kw',
    'grid_misfit': 'pv_kw + battery_kw + grid_kw',
    'battery_misfit': 'pv_kw - battery_kw - grid_kw',
    'load_misfit': 'grid_kw - pv_kw - battery_kw'
} %}

with intervals as (
    select
        site.*,
        coalesce(prices.price_per_kwh, plants.tariff_per_kwh) as price_per_kwh,
        plants.import_tariff_per_kwh,
        plant_id in (
            select series.plant_id from {{ ref('stg_series') }} as series
            where series.is_flow and series.signal not like 'battery%'
        ) as has_grid
    from {{ batch_of(ref('int_site_intervals')) }} as site
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join {{ ref('int_prices') }} as prices using (plant_id, day_id, grid_id, start_s)
)

select
    plant_id,
    day_id,
    grid_id,
    count(pv_kw + if(has_grid, grid_kw, battery_kw)) filter (is_partial is not true) / count(*)
        as coverage,
    {{ tidy('sum(grid_kw * hours) filter (is_night)') }} as night_export_kwh,
    {% for name in flows %}
        {{ tidy('sum(' ~ name ~ '_kw * hours)') }} as {{ name }}_kwh,
    {% endfor %}
    {% for name, load in loads.items() %}
        {{ tidy('sum(hours * coalesce(abs(' ~ load ~ ' - logged_load_kw), '
            ~ 'greatest(-(' ~ load ~ '), 0))) filter (is_partial is not true)') }} as {{ name }}_kwh,
    {% endfor %}
    {{ tidy('sum(export_kw * hours * price_per_kwh)') }} as revenue,
    {{ tidy('sum((load_kw - import_kw) * hours * import_tariff_per_kwh)') }} as savings,
    coalesce(sum(hours) filter (is_held), 0) as held_hours,
    {{ tidy('sum(soc_step)') }} as soc_gain,
    {{ tidy('-sum(soc_step) filter (is_discharging)') }} as soc_drop,
    {{ tidy('sum(discharge_kw * hours) filter (is_discharging and soc_step is not null)') }}
        as dropped_kwh
from intervals
group by plant_id, day_id, grid_id
having count(coalesce(grid_kw, load_kw, soc, nullif(battery_kw, 0))) > 0
qualify row_number() over (partition by day_id order by round(coverage, 1) desc, grid_id asc) = 1
