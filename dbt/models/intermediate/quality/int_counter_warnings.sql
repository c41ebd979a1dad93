{# Two sound meters of one device agree within this share over a month. #}
{% set max_difference = 0.03 %}

with months as (
    select
        plant_id,
        device_id,
        min(day_id) as first_day_id,
        max(day_id) as last_day_id,
        sum(power_kwh) as month_power_kwh,
        sum(counter_kwh) as month_counter_kwh
    from {{ with_series(ref('int_counter_days')) }}
    group by plant_id, device_id, {{ local_month('day_id') }}
    -- A coarse counter can be off by one step each day.
    having
        abs(month_power_kwh - month_counter_kwh)
        > {{ max_difference }} * month_counter_kwh + count(*) * min(least_step_kwh)
)

select
    plant_id,
    'counter' as kind,
    'ac_power' as signal,
    {{ local_date('min(first_day_id)') }} as first_day,
    {{ local_date('max(last_day_id)') }} as last_day,
    format(
        'From {} to {}, ac_power of {} gives {:.1f}% {} than its energy counter: {:,.0f} against '
        || '{:,.0f} kWh. The energy is taken from the power. Check the units and scales of both. '
        || 'If the counter is right, take the power''s channel out of plant.yaml.',
        first_day,
        last_day,
        {{ some_devices('device_id') }},
        {{ tidy('100 * abs(sum(month_power_kwh) / sum(month_counter_kwh) - 1)') }},
        if(month_power_kwh < month_counter_kwh, 'less', 'more'),
        {{ tidy('sum(month_power_kwh)') }},
        {{ tidy('sum(month_counter_kwh)') }}
    ) as message
from months
group by plant_id, month_power_kwh < month_counter_kwh
