{# What a fault will cost follows from the prices of this many days. #}
{% set price_days = 30 %}
{# The losses of these causes have been held to the plant's limit already. #}
{% set priced_under_limit = (
    'inverter_down', 'station_down', 'plant_down', 'wash_due', 'dead_strings'
) %}

with devices as (
    select * from {{ source('settings', 'devices') }}
),

limited as (
    select
        days.plant_id,
        {{ local_date('day_id') }} as local_date,
        coalesce(limits.limited_share, 0) as limited_share,
        greatest(days.energy_kwh, 0) as energy_kwh
    from {{ ref('int_plant_days') }} as days
    left join {{ ref('int_limited_days') }} as limits using (day_id)
    qualify bool_or(limits.limited_share > 0) over (partition by days.plant_id)
),

faults as (
    select
        faults.* rename (revenue_lost as event_revenue),  -- noqa: RF02
        devices.parent_id,
        parents.parent_id as grandparent_id,
        coalesce(devices.latitude, if(faults.device_id = 'plant', plants.latitude, null))
            as latitude,
        coalesce(devices.longitude, if(faults.device_id = 'plant', plants.longitude, null))
            as longitude,
        {{ price_over('faults.opened_on', 'faults.last_seen_on') }} as price_per_kwh,
        {{ price_over('faults.last_seen_on - ' ~ price_days, 'faults.last_seen_on') }}
            as recent_price_per_kwh,
        -- A repair regains nothing while the plant is at its limit.
        {% set firsts = {'regained': 'opened_on', 'regaining': 'last_seen_on - ' ~ price_days} %}
        {% for name, first in firsts.items() %}
            1 - coalesce((
                select {{ mean_of('limited.limited_share', 'limited.energy_kwh') }} from limited
                where
                    limited.plant_id = faults.plant_id
                    and limited.local_date between faults.{{ first }} and faults.last_seen_on
                    and faults.cause not in {{ priced_under_limit }}
            ), 0) as {{ name }},
        {% endfor %}
        plants.currency
    from {{ ref('int_faults') }} as faults
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    left join devices using (plant_id, device_id)
    left join devices as parents
        on devices.plant_id = parents.plant_id and devices.parent_id = parents.device_id
),

-- The days of each stop, whatever its category, and those that a user has accounted for.
stops as (
    select
        plant_id,
        device_id,
        opened_on as first_day,
        last_seen_on as last_day,
        false as is_accounted
    from faults
    where cause in ('inverter_down', 'station_down', 'plant_down')
    union all
    select
        plant_id,
        device_id,
        started_at_local::date as first_day,
        (ended_at_local - interval 1 second)::date as last_day,
        origin = 'user' as is_accounted
    from {{ ref('int_events') }}
    where category not in ('fault', 'no_data') and (origin = 'user' or stopped_hours >= 1)
),

-- What was seen only while something above it was stopped is that stop's doing. Among outages,
-- int_stops has already settled this interval by interval, but daily totals have no intervals.
orders as (
    select faults.* from faults
    anti join stops
        on
            faults.plant_id = stops.plant_id
            and (
                faults.cause in ('dead_strings', 'stuck_tracker')
                or stops.is_accounted and faults.is_lasting_step
            )
            and stops.device_id in (
                faults.device_id, faults.parent_id, faults.grandparent_id, 'plant'
            )
            and faults.opened_on >= stops.first_day
            and faults.last_seen_on <= stops.last_day
),

named as (
    select
        *,
        left(md5(to_json([
            plant_id,
            device_id,
            cause,
            signal,
            known_by::varchar,
            row_number() over (
                partition by plant_id, device_id, cause, signal, known_by order by opened_on
            )::varchar
        ])), 12) as order_id
    from orders
),

answers as (
    select
        named.order_id,
        arg_max(notes.status, notes.line) as answer,
        arg_max(notes.note, notes.line) as note
    from named
    inner join {{ source('settings', 'order_notes') }} as notes using (plant_id)
    where {{ is_answered_by('named', 'notes') }}
    group by named.order_id
),

answered as (
    select
        named.*,
        answers.answer,
        answers.note
    from named
    left join answers using (order_id)
)

select
    plant_id,
    opened_on,
    order_id,
    device_id,
    cause,
    closed_on,
    closed_on is null as is_open,
    last_seen_on,
    {{ tidy('lost_kwh * regained', 3) }} as energy_lost_kwh,
    {{ tidy('daily_kwh * regaining', 3) }} as energy_lost_kwh_per_day,
    {{ tidy('coalesce(event_revenue, lost_kwh * regained * price_per_kwh)', 3) }} as revenue_lost,
    {{ tidy('daily_kwh * regaining * recent_price_per_kwh', 3) }} as revenue_lost_per_day,
    currency,
    concat(
        finding,
        if(cause in ('derating', 'lost_capacity', 'shading'), ', last on ', ' on '),
        last_seen_on,
        if(day_count > 1 and cause != 'wash_due', format('; seen on {} days', day_count), ''),
        '.',
        ' It reported "' || code || '".'
    ) as evidence,
    parent_id,
    latitude,
    longitude,
    case
        when answer = 'dismissed' then answer
        when closed_on is not null then 'closed'
        else coalesce(answer, 'open')
    end as status,
    note,
    signal
from answered
