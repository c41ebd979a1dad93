{% set is_recent =
    local_date('losses.day_id') ~ ' between orders.recent_first_day and orders.recent_last_day'
%}

with orders as (
    select * from {{ ref('int_orders') }}
),

balance as (
    select
        *,
        avg(expected_kwh) over (
            partition by plant_id order by day_id rows {{ 2 * (recent_days() | int) - 1 }} preceding
        ) as usual_kwh
    from {{ ref('int_plant_balance') }}
),

losses as (
    select
        order_id,
        sum(losses.lost_kwh) as lost_kwh,
        sum(losses.revenue_lost) as revenue_lost,
        sum(losses.regainable_kwh) as regainable_kwh,
        sum(losses.regainable_revenue) as regainable_revenue,
        sum(losses.unpriced_kwh) as unpriced_kwh,
        sum(losses.regainable_kwh) filter ({{ is_recent }}) as recent_kwh,
        sum(losses.regainable_revenue) filter ({{ is_recent }}) as recent_revenue
    from {{ ref('int_daily_losses') }} as losses
    inner join orders using (order_id)
    group by order_id
),

-- A coming day takes the share of the expected energy that the recent ones did, in usual weather.
recent as (
    select
        orders.order_id,
        arg_max(balance.usual_kwh, balance.day_id) / nullif(sum(balance.expected_kwh), 0)
        / coalesce(nullif(max(orders.day_share), 0), 1) as to_a_day,
        0 * max(balance.expected_revenue) as no_revenue
    from orders
    inner join balance
        on
            orders.plant_id = balance.plant_id
            and balance.local_date between orders.recent_first_day and orders.recent_last_day
    group by orders.order_id
),

answers as (
    select
        orders.order_id,
        arg_max(notes.status, notes.line) as answer,
        arg_max(notes.note, notes.line) as note
    from orders
    inner join {{ source('settings', 'order_notes') }} as notes using (plant_id)
    where {{ is_answered_by('orders', 'notes') }}
    group by orders.order_id
),

costed as (
    select
        *,  -- noqa: RF02
        -- An order that the ledger has no rows for costs nothing, if its days were assessed.
        if(recent.order_id is not null or orders.cause = 'bad_sensor', 0, null) as no_kwh
    from orders
    left join losses using (order_id)
    left join recent using (order_id)
    left join answers using (order_id)
)

select
    costed.plant_id,
    costed.opened_on,
    costed.order_id,
    costed.device_id,
    costed.cause,
    costed.closed_on,
    costed.closed_on is null as is_open,
    costed.last_seen_on,
    {{ tidy('coalesce(costed.lost_kwh, costed.no_kwh)', 3) }} as energy_lost_kwh,
    {{ tidy('coalesce(costed.recent_kwh * costed.to_a_day, costed.no_kwh)', 3) }}
        as energy_lost_kwh_per_day,
    {{ tidy('coalesce(costed.revenue_lost, costed.no_revenue)', 3) }} as revenue_lost,
    {{ tidy('coalesce(costed.recent_revenue * costed.to_a_day, costed.no_revenue)', 3) }}
        as revenue_lost_per_day,
    plants.currency,
    concat(
        costed.finding,
        if(costed.cause in ('derating', 'lost_capacity', 'shading'), ', last on ', ' on '),
        costed.last_seen_on,
        if(
            costed.day_count > 1 and costed.cause != 'wash_due',
            format('; seen on {} days', costed.day_count),
            ''
        ),
        '.',
        ' It reported "' || costed.code || '".'
    ) as evidence,
    costed.parent_id,
    {% for name in ['latitude', 'longitude'] %}
        coalesce(devices.{{ name }}, if(costed.device_id = 'plant', plants.{{ name }}, null))
            as {{ name }},
    {% endfor %}
    case
        when costed.answer = 'dismissed' then costed.answer
        when costed.closed_on is not null then 'closed'
        else coalesce(costed.answer, 'open')
    end as status,
    costed.note,
    costed.signal,
    {{ tidy('coalesce(costed.regainable_kwh, costed.no_kwh)', 3) }} as regainable_kwh,
    {{ tidy('coalesce(costed.regainable_revenue, costed.no_revenue)', 3) }} as regainable_revenue,
    {{ tidy('coalesce(costed.unpriced_kwh, 0)', 3) }} as unpriced_kwh
from costed
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
