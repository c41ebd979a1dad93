select
    plant_id,
    {{ local_date('day_id') }} as local_date,
    {% for name in ['pv', 'load', 'export', 'import', 'charge', 'discharge'] %}
        {{ tidy(name ~ '_kwh', 3) }} as {{ name }}_kwh,
    {% endfor %}
    {% for name, (lost, whole) in {
        'self_consumption_pct': ('export_kwh', 'pv_kwh'),
        'self_sufficiency_pct': ('import_kwh', 'load_kwh')
    }.items() %}
        if(
            {{ whole }} > 0 and {{ lost }} is not null,
            {{ tidy('greatest(100 - 100 * ' ~ lost ~ ' / ' ~ whole ~ ', 0)', 2) }},
            null
        ) as {{ name }},
    {% endfor %}
    {{ tidy('revenue', 3) }} as revenue,
    {{ tidy('savings', 3) }} as savings,
    {{ tidy('100 * coverage', 2) }} as coverage_pct
from {{ ref('int_site_days') }}
