with costs as (
    select
        plant_id,
        device_id,
        sum(fault_kwh) as lost_kwh,
        sum(fault_revenue) as revenue_lost
    from {{ ref('int_stop_losses') }}
    group by plant_id, device_id
)

select
    plant_id,
    device_id,
    fits.failure_count,
    {{ tidy('fits.mtbf_hours', 3) }} as mtbf_hours,
    {{ tidy('fits.mttr_hours', 3) }} as mttr_hours,
    {% for spell in ['operating', 'repair'] %}
        fits.{{ spell }}_status,
        {% for name in ['shape', 'shape_low', 'shape_high', 'scale_hours'] %}
            {{ tidy('fits.' ~ spell ~ '_' ~ name, 3) }} as {{ spell }}_{{ name }},
        {% endfor %}
    {% endfor %}
    {{ tidy('coalesce(costs.lost_kwh, if(fits.failure_count = 0, 0, null))', 3) }}
        as energy_lost_kwh,
    {{ tidy('costs.revenue_lost', 3) }} as revenue_lost,
    plants.currency
from {{ source('failure_fit', 'failure_fits') }} as fits
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join costs using (plant_id, device_id)
