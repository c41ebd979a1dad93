{{ config(materialized='table') }}

{% set sunlit = ['down_hours', 'silent_hours'] %}
{% set contracted = ['contract_down_hours', 'contract_silent_hours', 'excused_hours'] %}
{% set totals = ['sunlit_hours', 'contract_hours', 'down_weight', 'known_weight', 'weight'] %}

with parts as (
    select
        *,
        is_stopped and category != 'curtailment' as is_down,
        state = 'no_communication' as is_silent
    from {{ ref('int_event_parts') }}
),

hours as (
    select
        day_id,
        device_id,
        sum(contract_hours) as contract_hours,
        sum(sunlit_hours) filter (is_down) as down_hours,
        sum(sunlit_hours) filter (is_silent) as silent_hours,
        sum(sunlit_weight) filter (is_down) as down_weight,
        sum(sunlit_weight) filter (is_silent) as silent_weight,
        sum(contract_hours * (1 - excused_share)) filter (is_stopped) as contract_down_hours,
        sum(contract_hours) filter (is_silent) as contract_silent_hours,
        sum(contract_hours * excused_share) filter (is_stopped) as excused_hours
    from parts
    group by day_id, device_id
),

days as (
    select
        units.*,
        false as is_absent
    from {{ ref('int_unit_availability') }} as units
    semi join {{ ref('int_plant_days') }} using (day_id)
    union all by name
    select
        *,
        sunlit_hours as contract_hours,
        sunlit_hours as weight,
        true as is_absent
    from {{ ref('int_silent_days') }}
),

units as (
    select
        days.* replace (  -- noqa: RF02
            coalesce(if(days.is_absent, hours.contract_hours, null), days.contract_hours)
                as contract_hours
        ),
        {% for name in sunlit + contracted + ['down_weight'] %}
            coalesce(hours.{{ name }}, 0) as {{ name }},
        {% endfor %}
        days.weight - coalesce(hours.silent_weight, 0) as known_weight
    from days
    left join hours using (day_id, device_id)
),

seen as (
    select
        day_id,
        {% for name in sunlit + contracted + totals %}
            {{ mean_of(name, 'share') }} as {{ name }},
        {% endfor %}
        count_if(kind = 'inverter') as inverter_count
    from units
    where is_counted
    group by day_id
),

fleets as (
    select
        day_id,
        max(fleet_size) as fleet_size
    from {{ ref('int_device_days') }}
    where kind = 'inverter'
    group by day_id
),

-- The inverters without any readings that day. One that another has replaced is not missed.
absent as (
    select
        day_id,
        {% for name in sunlit + contracted %}
            {% set whole = 'units.sunlit_hours' if name in sunlit else 'units.contract_hours' %}
            avg(units.{{ name }} / nullif({{ whole }}, 0)) as {{ name }},
        {% endfor %}
        1 - seen.inverter_count / least(
            seen.inverter_count + count(*), greatest(max(fleets.fleet_size), seen.inverter_count)
        ) as absent_share
    from units
    inner join seen using (day_id)
    inner join fleets using (day_id)
    where units.is_absent and seen.inverter_count > 0
    group by day_id, seen.inverter_count
),

devices as (
    select
        seen.* exclude (inverter_count) replace (  -- noqa: RF02
            {% for name in sunlit + contracted %}
                {% set whole = 'seen.sunlit_hours' if name in sunlit else 'seen.contract_hours' %}
                seen.{{ name }} + coalesce(
                    absent.absent_share * (absent.{{ name }} * {{ whole }} - seen.{{ name }}), 0
                ) as {{ name }}{{ ',' if not loop.last }}
            {% endfor %}
        ),
        'plant' as device_id
    from seen
    left join absent using (day_id)
    union all by name
    select * from units
    where kind = 'inverter' and not is_absent
    union all by name
    select
        -- Without any readings, the plant has what the user logged of its inverters.
        * replace (
            {% for name in sunlit + contracted + ['down_weight', 'known_weight'] %}
                if(device_id = 'plant', coalesce(
                    sum({{ name }} * share) filter (device_id != 'plant') over its_day
                    / sum(share) filter (device_id != 'plant') over its_day,
                    {{ name }}
                ), {{ name }}) as {{ name }}{{ ',' if not loop.last }}
            {% endfor %}
        )
    from units
    where is_absent
    window its_day as (partition by day_id)
)

select
    plants.plant_id,
    devices.* exclude (kind, parent_id, share, is_counted, has_poa, is_absent)  -- noqa: RF02
from devices
{{ join_plant_of('devices.day_id') }}
