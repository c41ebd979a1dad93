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
    fits.* replace (  -- noqa: RF02
        {% for state in ['operating', 'repair'] %}
            {% for name in ['shape', 'shape_low', 'shape_high', 'scale_hours'] %}
                {{ tidy_each([state ~ '_' ~ name], 3) }},
            {% endfor %}
        {% endfor %}
        {{ tidy_each(['mtbf_hours', 'mttr_hours'], 3) }}
    ),
    {{ tidy('coalesce(costs.lost_kwh, if(fits.failure_count = 0, 0, null))', 3) }}
        as energy_lost_kwh,
    {{ tidy('costs.revenue_lost', 3) }} as revenue_lost,
    plants.currency
from {{ source('failure_fit', 'failure_fits') }} as fits
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join costs using (plant_id, device_id)
