{{ config(materialized='table') }}

{# A repair is urgent if it pays for a visit within these days, and planned within the second. #}
{% set urgent_days = 14 %}
{% set planned_days = 365 %}
{# What a visit costs where it, or the energy, has no price. #}
{% set visit_kwh = 1000 %}
{# A fault that takes this share of the plant's output is urgent whatever its size. #}
{% set urgent_share = 0.5 %}
{# A device that loses this share of a day was down all day. #}
{% set whole_share = 0.9 %}
{# Of faults that are urgent together, one counts from this share of the largest. #}
{% set min_part = 0.1 %}
{# An order's worst rate is that of its costliest span of this many days. #}
{% set worst_days = 30 %}

{% set is_recent =
    local_date('losses.day_id') ~ ' between orders.recent_first_day and orders.recent_last_day'
%}
{% set is_priced = is_recent ~ ' and losses.unpriced_kwh = 0' %}

with balance as (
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
        {{ sum_each([
            'lost_kwh', 'revenue_lost', 'regainable_kwh', 'regainable_revenue', 'unpriced_kwh'
        ]) }},
        sum(losses.regainable_kwh) filter ({{ is_recent }}) as recent_kwh,
        -- A mended device can be switched off while the price is negative.
        sum(losses.wanted_revenue) filter ({{ is_priced }})
        / nullif(sum(losses.regainable_kwh) filter ({{ is_priced }}), 0) as recent_price
    from {{ ref('int_daily_losses') }} as losses
    inner join {{ ref('int_orders') }} as orders using (order_id)
    group by order_id
),

recent_days as (
    select
        *,
        {{ each_day('recent_first_day', 'recent_last_day') }} as local_date
    from {{ ref('int_orders') }}
),

-- A coming day takes the share of the expected energy that the recent ones did, in usual weather.
recent as (
    select
        orders.order_id,
        arg_max(balance.usual_kwh, balance.day_id) as plant_kwh,
        plant_kwh / nullif(sum(balance.expected_kwh), 0)
        / coalesce(nullif(max(orders.day_share), 0), 1) as to_a_day,
        0 * max(balance.expected_revenue) as no_revenue
    from recent_days as orders
    inner join balance using (plant_id, local_date)
    -- An idle battery takes none of the array's energy, and its cost is not known.
    where orders.cause != 'battery_idle'
    group by orders.order_id
),

spans as (
    select
        *,
        sum(regainable_kwh) over span / {{ worst_days }} as span_kwh,
        sum(regainable_revenue) over span / {{ worst_days }} as span_revenue
    from {{ ref('int_order_days') }}
    window span as (partition by order_id order by day_id range {{ worst_days - 1 }} preceding)
),

worst as (
    select
        order_id,
        max(span_kwh) as worst_kwh,
        max(span_revenue) as worst_revenue,
        count(*) filter (lost_share > {{ whole_share }}) as down_days,
        avg(regainable_kwh) filter (lost_share > {{ whole_share }}) as down_kwh,
        avg(regainable_revenue) filter (lost_share > {{ whole_share }}) as down_revenue
    from spans
    group by order_id
),

costed as (
    select
        orders.*,
        losses.* exclude (order_id),  -- noqa: RF02
        recent.no_revenue,
        -- An order that the ledger has no rows for costs nothing, if its days were assessed.
        if(recent.order_id is not null or orders.cause = 'bad_sensor', 0, null) as no_kwh,
        coalesce(losses.recent_kwh * recent.to_a_day, no_kwh) as daily_kwh,
        if(daily_kwh > 0, daily_kwh * losses.recent_price, recent.no_revenue) as daily_revenue,
        if(orders.cause = 'wash_due', nullif(plants.cleaning_cost, 0), plants.visit_cost) as cost,
        coalesce(daily_revenue / cost, daily_kwh / {{ visit_kwh }}) as daily_visits,
        coalesce(worst.worst_revenue / cost, worst.worst_kwh / {{ visit_kwh }}) as worst_visits,
        daily_kwh / nullif(recent.plant_kwh, 0) as plant_share,
        coalesce(orders.closed_on - orders.opened_on <= {{ max_clearing_days() }}, false)
        and coalesce(orders.stop_count = 1, false) as has_cleared,
        case
            when orders.closed_on is null then daily_visits
            -- Stops that recur have no steady rate, and their last one is no measure of them.
            when orders.stop_count > 1
                then greatest(worst_visits, if(
                    worst.down_days > {{ max_clearing_days() }},
                    coalesce(worst.down_revenue / cost, worst.down_kwh / {{ visit_kwh }}),
                    null
                ))
            else greatest(daily_visits, worst_visits)
        end as highest_visits
    from {{ ref('int_orders') }} as orders
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join losses using (order_id)
    left join recent using (order_id)
    left join worst using (order_id)
)

select
    order_id,
    {{ tidy('coalesce(lost_kwh, no_kwh)', 3) }} as energy_lost_kwh,
    {{ tidy('daily_kwh', 3) }} as energy_lost_kwh_per_day,
    {{ tidy('coalesce(revenue_lost, no_revenue)', 3) }} as revenue_lost,
    {{ tidy('daily_revenue', 3) }} as revenue_lost_per_day,
    {{ tidy('coalesce(regainable_kwh, no_kwh)', 3) }} as regainable_kwh,
    {{ tidy('coalesce(regainable_revenue, no_revenue)', 3) }} as regainable_revenue,
    {{ tidy('coalesce(unpriced_kwh, 0)', 3) }} as unpriced_kwh,
    {{ tidy('1 / if(daily_visits > 1e-6, daily_visits, null)', 2) }} as payback_days,
    has_cleared,
    case
        when has_cleared then 'watch'
        when highest_visits * {{ urgent_days }} >= 1 then 'urgent'
        when
            sum(if(has_cleared, 0, plant_share)) over together > {{ urgent_share }}
            and plant_share >= {{ min_part }} * max(plant_share) over together
            then 'urgent'
        -- A loss of unknown size may be large, and the advice to wash has weighed its own cost.
        when coalesce(highest_visits * {{ planned_days }} >= 1, true) or cause = 'wash_due'
            then 'planned'
        else 'watch'
    end as priority
from costed
window together as (partition by plant_id, closed_on)
