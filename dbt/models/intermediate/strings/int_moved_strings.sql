{{ config(materialized='table') }}

{# So many days on either side of a spell's start are compared, and at least the second. #}
{% set compared_days = 14 %}
{% set min_days = 2 %}
{# The output stayed if it changed by less than this part of what the strings would have taken. #}
{% set max_part = 0.3 %}
{# That loss must be this many times the error of the comparison, which is at least the second. #}
{% set min_errors = 4 %}
{% set min_error = 0.01 %}
{# Underperformance is a median over so many days on either side, which blurs its start. #}
{% set blur_days = 3 %}

with spells as (
    select
        spells.plant_id,
        spells.device_id,
        spells.first_day,
        spells.last_day,
        devices.parent_id,
        unnest(list_distinct([devices.parent_id, 'plant'])) as unit_id
    from {{ ref('int_string_spells') }} as spells
    inner join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    where spells.cause = 'missing_strings' and spells.evaluated_days >= {{ min_days }}
),

charges as (
    select
        days.day_id,
        devices.parent_id as device_id,
        sum(days.value_sum * series.interval_s / 3600) as charge_ah
    from {{ ref('int_series_daily') }} as days
    inner join {{ ref('stg_series') }} as series using (series_id)
    inner join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    semi join spells using (plant_id)
    where series.signal = 'dc_current' and devices.kind = 'string_box'
    group by all
),

-- The boxes are held against their inverter's output, and against the plant's.
wired as (
    select
        strings.day_id,
        if(levels.is_whole, 'plant', strings.device_id) as unit_id,
        1 - sum(strings.missing_strings) / sum(strings.string_count) as live_share,
        sum(charges.charge_ah) as charge_ah
    from {{ source('missing_strings', 'inverter_strings') }} as strings
    inner join charges
        on
            strings.day_id = charges.day_id
            and strings.device_id is not distinct from charges.device_id
    cross join (values (false), (true)) as levels (is_whole)
    where levels.is_whole or strings.device_id != 'plant'
    group by all
),

outputs as (
    select
        wired.*,
        plant_days.plant_id,
        {{ local_date('wired.day_id') }} as local_date,
        coalesce(plant_days.poa_kwh_m2, plant_days.ghi_kwh_m2) as insolation_kwh_m2,
        if(wired.unit_id = 'plant', plant_days.energy_kwh, own.energy_kwh) as output_kwh,
        wired.unit_id != 'plant' and wired.live_share = 1 as is_sound,
        output_kwh / coalesce(own.dc_capacity_kw, 1) as specific_yield
    from wired
    inner join {{ ref('int_plant_days') }} as plant_days using (day_id)
    left join {{ ref('int_device_days') }} as own
        on wired.day_id = own.day_id and wired.unit_id = own.device_id
    where output_kwh > 0
),

-- Few spells take enough of a unit's strings for its output to tell.
suspects as (
    select spells.* from spells
    semi join outputs
        on
            spells.plant_id = outputs.plant_id
            and spells.unit_id = outputs.unit_id
            and outputs.local_date between spells.first_day and spells.last_day
            and outputs.live_share < exp(-{{ min_errors * min_error }})
),

peers as (
    select
        day_id,
        list_sort(list(specific_yield)) as yields
    from outputs
    where is_sound
    group by day_id
),

ratios as (
    select
        outputs.*,
        len(peers.yields) - outputs.is_sound::integer as peer_count,
        -- The median of the others. From a unit's own place on, their list is shifted by one.
        {% for name, k in {'low': '(peer_count + 1) // 2', 'high': 'peer_count // 2 + 1'}.items() %}
            peers.yields[{{ k }} + (
                outputs.is_sound and peers.yields[{{ k }}] >= outputs.specific_yield
            )::integer] as {{ name }}_yield,
        {% endfor %}
        unnest(['peers', 'irradiance', 'current']) as reference,
        unnest([
            2 * outputs.output_kwh / nullif(low_yield + high_yield, 0),
            outputs.output_kwh / nullif(outputs.insolation_kwh_m2, 0),
            -- Strings on inputs that are not logged still add to the power.
            outputs.output_kwh * outputs.live_share / nullif(outputs.charge_ah, 0)
        ]) as ratio
    from outputs
    semi join suspects using (plant_id, unit_id)
    left join peers using (day_id)
),

numbered as (
    select
        *,
        row_number() over by_day as place,
        lag(local_date) over by_day + 1 as since
    from ratios
    where ratio > 0
    window by_day as (partition by plant_id, unit_id, reference order by local_date)
),

-- The days are looked up by their place, since spells times days grows as the history squared.
starts as (
    select
        *,
        {{ each_day('since', 'local_date') }} as first_day
    from numbered
),

places as (
    select
        suspects.*,
        starts.reference,
        starts.place + unnest(range(-{{ compared_days }}, {{ compared_days }})) as place
    from suspects
    inner join starts using (plant_id, unit_id, first_day)
),

near as (
    select
        places.* exclude (place),  -- noqa: RF02
        numbered.live_share,
        -- Dead strings lower each of these by their share, and moved ones leave it as it was.
        ln(numbered.ratio) as level,
        numbered.local_date >= places.first_day as is_during
    from places
    inner join numbered using (plant_id, unit_id, reference, place)
    where numbered.local_date <= places.last_day
),

sides as (
    select
        * exclude (live_share, level),
        ln(nullif(median(live_share), 0)) as live_level,
        median(level) as level,
        -- The standard error of a median, from the median deviation.
        1.86 * mad(level) / sqrt(count(*)) as error
    from near
    group by all
    having count(*) >= {{ min_days }}
),

moved as (
    select during.* from sides as during
    inner join sides as earlier using (plant_id, device_id, first_day, unit_id, reference)
    where
        during.is_during
        and not earlier.is_during
        and earlier.live_level - during.live_level
        > {{ min_errors }} * sqrt(earlier.error ** 2 + during.error ** 2 + {{ min_error }} ** 2)
        and abs(during.level - earlier.level)
        < {{ max_part }} * (earlier.live_level - during.live_level)
)

-- Beside inputs that carry two strings, those with one look weak.
select
    spells.plant_id,
    spells.device_id,
    spells.first_day,
    spells.last_day,
    spells.cause = 'missing_strings' as is_missing
from {{ ref('int_string_spells') }} as spells
inner join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
semi join moved on spells.plant_id = moved.plant_id and if(
    spells.cause = 'missing_strings',
    spells.device_id = moved.device_id and spells.first_day = moved.first_day,
    devices.parent_id is not distinct from moved.parent_id
    and spells.first_day between moved.first_day - {{ blur_days }} and moved.last_day
)
