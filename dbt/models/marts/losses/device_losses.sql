with days as (
    select
        plant_id,
        device_id,
        local_date,
        {% for cause in causes() %}
            sum({{ cause }}) as {{ cause }},
        {% endfor %}
        sum(
            expected_kwh - actual_kwh
            {% for cause in causes() %}
                - coalesce({{ cause }}, 0)
            {% endfor %}
        ) as unexplained
    from {{ ref('int_device_balance') }}
    where not is_withheld
    group by all
),

entries as (
    {% for cause in causes() + ['unexplained'] %}
        {{ 'union all' if not loop.first }}
        select
            plant_id,
            device_id,
            local_date,
            '{{ cause }}' as cause,
            {{ loop.index }} as cause_order,
            {{ cause }} as lost_kwh
        from days
    {% endfor %}
)

select
    entries.plant_id,
    entries.device_id,
    entries.local_date,
    entries.cause_order,
    entries.cause,
    {{ tidy('entries.lost_kwh') }} as energy_lost_kwh,
    {{ tidy('entries.lost_kwh * plants.tariff_per_kwh') }} as revenue_lost,
    plants.currency
from entries
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
