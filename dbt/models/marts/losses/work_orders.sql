{# After a repair, a fault must show on this many bright days to count as not fixed. #}
{% set proving_days = 2 %}
{# Lost capacity holds until a step back up is seen, which takes longer. #}
{% set capacity_proving_days = 4 %}
{# A bright day offers this share of the best of two weeks. #}
{% set min_bright_share = 0.6 %}
{# An answer that is this much later than the data is about an archive, and dates from its end. #}
{% set archive_days = 30 %}

with answers as (
    select
        orders.order_id,
        arg_max(notes.status, notes.line) as answer,
        arg_max(notes.note, notes.line) as note,
        arg_max(notes.ticket, notes.line) as ticket,
        arg_max_null(try_cast(notes.answered_at_utc as timestamp)::date, notes.line) as given_on,
        arg_max_null(notes.last_seen_on, notes.line) as seen_on,
        if(given_on - seen_on > {{ archive_days }}, seen_on + 1, coalesce(given_on, seen_on + 1))
            as done_on
    from {{ ref('int_orders') }} as orders
    inner join {{ source('settings', 'order_notes') }} as notes using (plant_id)
    where {{ is_answered_by('orders', 'notes') }}
    group by orders.order_id
),

bright_days as (
    select * from {{ ref('int_plant_balance') }}
    qualify
        expected_kwh >= {{ min_bright_share }}
        * max(expected_kwh) over (partition by plant_id order by day_id rows 13 preceding)
),

not_fixed as (
    select
        order_id,
        answers.done_on as failed_repair_on
    from {{ ref('int_orders') }} as orders
    inner join answers using (order_id)
    inner join bright_days using (plant_id)
    left join {{ ref('int_order_days') }} as days using (order_id, day_id)
    where
        answers.answer = 'done'
        and orders.closed_on is null
        and bright_days.local_date between answers.done_on + 1 and orders.last_seen_on
        and (days.lost_kwh > 0 or orders.loss_ids is null)
    group by order_id, answers.done_on, orders.cause
    having count(*) >= case
        when orders.cause like '%down' then 1
        when orders.cause = 'lost_capacity' then {{ capacity_proving_days }}
        else {{ proving_days }}
    end
)

select
    orders.*,
    costs.* exclude (order_id),  -- noqa: RF02
    orders.closed_on is null as is_open,
    plants.currency,
    concat(
        orders.finding,
        if(orders.cause in ('derating', 'lost_capacity', 'shading'), ', last on ', ' on '),
        orders.last_seen_on,
        if(
            orders.day_count > 1 and orders.cause != 'wash_due',
            format('; seen on {} days', orders.day_count),
            ''
        ),
        '.',
        ' It reported "' || orders.code || '".',
        ' ' || signatures.advice
    ) as evidence,
    {% for name in ['latitude', 'longitude'] %}
        coalesce(devices.{{ name }}, if(orders.device_id = 'plant', plants.{{ name }}, null))
            as {{ name }},
    {% endfor %}
    case
        when answers.answer = 'dismissed' then answers.answer
        when orders.closed_on is not null then 'closed'
        when not_fixed.order_id is not null then 'open'
        else coalesce(answers.answer, 'open')
    end as status,
    answers.note,
    signatures.signature,
    answers.ticket,
    not_fixed.failed_repair_on,
    devices.model,
    devices.serial,
    devices.warranty_until
from {{ ref('int_orders') }} as orders
inner join {{ ref('int_order_costs') }} as costs using (order_id)
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join {{ ref('int_signatures') }} as signatures using (order_id)
left join answers using (order_id)
left join not_fixed using (order_id)
left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
