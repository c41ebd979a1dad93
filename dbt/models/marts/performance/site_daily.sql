select
    plant_id,
    {{ local_date('day_id') }} as local_date,
    {{ tidy_each([
        'pv_kwh', 'load_kwh', 'export_kwh', 'import_kwh', 'charge_kwh', 'discharge_kwh', 'revenue',
        'savings'
    ], 3) }},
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
    {{ tidy('100 * coverage', 2) }} as coverage_pct
from {{ ref('int_site_days') }}
