{# An inverter is held to its ratios in this many days before the fault, or else to its peers. #}
{% set sound_days = 60 %}
{# A signal explains a fault if it fell by this share of the loss. Under the second it is normal. #}
{% set min_share = 0.5 %}
{% set normal_pct = 2 %}
{# An inverter that makes less and is still this much hotter is throttled by its heat. #}
{% set min_excess_c = 5 %}

with days as (
    select
        *,
        {{ local_date('day_id') }} as local_date,
        max_temp_inverter_c - median(max_temp_inverter_c) over (partition by day_id) as over_peers_c
    from {{ ref('int_dc_days') }}
),

order_days as (
    select
        orders.order_id,
        orders.cause,
        orders.depth,
        days.*,
        days.local_date < orders.opened_on as is_before,
        shares.lost_share > 0 and days.local_date >= orders.recent_first_day as is_shown
    from {{ ref('int_orders') }} as orders
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    inner join days
        on
            plants.plant_key = {{ plant_key('days.day_id') }}
            and orders.device_id = days.device_id
            and days.local_date between orders.opened_on - {{ sound_days }} and orders.last_seen_on
    left join {{ ref('int_order_days') }} as shares
        on orders.order_id = shares.order_id and days.day_id = shares.day_id
    where orders.cause in ('lost_capacity', 'derating')
),

named as (
    select
        order_id,
        cause,
        {% for name in ['voltage', 'current', 'efficiency'] %}
            100 - 100 * median({{ name }}_ratio_pct) filter (is_shown)
            / coalesce(median({{ name }}_ratio_pct) filter (is_before), 100) as {{ name }}_fall,
        {% endfor %}
        median(max_temp_inverter_c) filter (is_shown) as temp_c,
        greatest(
            median(over_peers_c) filter (is_shown),
            temp_c - quantile_cont(max_temp_inverter_c, 0.9) filter (is_before)
        ) as excess_c,
        greatest(voltage_fall, current_fall, efficiency_fall) as fall_pct,
        case
            when cause = 'derating' or fall_pct < {{ min_share }} * 100 * depth then null
            when fall_pct = voltage_fall then 'voltage'
            when fall_pct = current_fall then 'current'
            when fall_pct = efficiency_fall then 'efficiency'
        end as signature
    from order_days
    group by order_id, cause, depth
)

select
    order_id,
    signature,
    case signature
        when 'voltage'
            then format(
                'DC voltage is {:.0f}% below its peers{}: look for failed bypass diodes or missing '
                || 'modules.',
                fall_pct,
                if(abs(current_fall) < {{ normal_pct }}, ' and the current is normal', '')
            )
        when 'current'
            then format(
                'DC current is {:.0f}% below its peers{}: look for open strings, blown fuses or '
                || 'dirt.',
                fall_pct,
                if(abs(voltage_fall) < {{ normal_pct }}, ' and the voltage is normal', '')
            )
        when 'efficiency'
            then format(
                'It turns {:.0f}% less of its DC power into AC than its peers: look at the '
                || 'inverter itself and at its meter.',
                fall_pct
            )
        else if(cause = 'derating' and excess_c >= {{ min_excess_c }}, format(
            'It follows the inverter''s own temperature, which reaches {:.0f} °C: look at its fans '
            || 'and filters.',
            temp_c
        ), null)
    end as advice
from named
