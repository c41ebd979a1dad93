{# These come from the events, with the price of their own hours. #}
{% set of_events = ['curtailment', 'outage'] %}
{% set at_the_peak = ['derating', 'clipping'] %}

with parts as (
    select
        *,
        if(category = 'curtailment', 'curtailment', 'outage') as cause
    from {{ ref('int_event_parts') }}
    where lost_kwh != 0
),

events as (
    select
        day_id,
        meter_id,
        {% for cause in of_events %}
            sum(lost_kwh) filter (cause = '{{ cause }}') as {{ cause }},
            if(
                bool_or(cause = '{{ cause }}' and revenue_lost is null),
                null,
                sum(revenue_lost) filter (cause = '{{ cause }}')
            ) as {{ cause }}_revenue,
        {% endfor %}
        sum(from_snow_kwh) as from_snow_kwh
    from parts
    group by day_id, meter_id
),

meters as (
    select
        balance.* replace (  -- noqa: RF02
            {% for cause in of_events %}
                coalesce(events.{{ cause }}, 0 * balance.{{ cause }}) as {{ cause }},
            {% endfor %}
            balance.snow - coalesce(events.from_snow_kwh, 0) as snow
        ),
        events.curtailment_revenue,
        events.outage_revenue
    from {{ ref('int_device_balance') }} as balance
    left join events using (day_id, meter_id)
    where not balance.is_withheld
),

days as (
    select
        plant_id,
        device_id,
        local_date,
        {% for cause in causes() %}
            sum({{ cause }}) as {{ cause }},
        {% endfor %}
        {% for cause in of_events %}
            sum({{ cause }}_revenue) as {{ cause }}_revenue,
        {% endfor %}
        sum(
            expected_kwh - actual_kwh
            {% for cause in causes() %}
                - coalesce({{ cause }}, 0)
            {% endfor %}
        ) as unexplained
    from meters
    group by all
),

priced as (
    select
        days.*,
        plants.currency,
        coalesce(prices.mean_price_per_kwh, plants.tariff_per_kwh) as mean_price,
        coalesce(prices.peak_price_per_kwh, mean_price) as peak_price
    from days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join {{ ref('int_price_days') }} as prices using (plant_id, local_date)
)

{% for cause in causes() + ['unexplained'] %}
    {% set value = cause ~ ' * ' ~ ('peak_price' if cause in at_the_peak else 'mean_price') %}
    {{ 'union all' if not loop.first }}
    select
        plant_id,
        device_id,
        local_date,
        {{ loop.index }} as cause_order,
        '{{ cause }}' as cause,
        {{ tidy(cause) }} as energy_lost_kwh,
        {{ tidy(
            'if(' ~ cause ~ ' = 0, ' ~ value ~ ', ' ~ cause ~ '_revenue)'
            if cause in of_events else value
        ) }} as revenue_lost,
        currency
    from priced
{% endfor %}
