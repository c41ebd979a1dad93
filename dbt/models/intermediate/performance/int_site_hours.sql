{{ config(materialized='stale_days') }}

select
    site.plant_id,
    day_id,
    make_timestamp(site.start_s // 3600 * 3600000000) as hour_utc,
    {% for name in ['pv', 'load', 'export', 'import', 'charge', 'discharge'] %}
        {{ tidy('sum(site.' ~ name ~ '_kw * site.hours)', 4) }} as {{ name }}_kwh,
    {% endfor %}
    {{ tidy('100 * avg(site.soc)', 1) }} as soc_pct
from {{ ref('int_site_intervals') }} as site
semi join {{ ref('int_site_days') }} using (day_id, grid_id)
where {{ in_batch('day_id') }}
group by all
