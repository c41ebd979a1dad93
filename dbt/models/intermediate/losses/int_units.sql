{{ config(materialized='stale_days') }}

{# A box is idle below this share of the best one's peak, and always below this current. #}
{% set box_zero_share = 0.02 %}
{% set min_box_zero_a = 0.1 %}
{# A level of meters that sees this share of the plant can speak for it. #}
{% set enough_share = 0.5 %}

with logged as (
    select * from {{ with_series(batch_of(ref('int_series_daily'))) }}
    where signal in ('ac_power', 'dc_current') and role is null
),

meters as (
    select * from logged
    where signal = 'ac_power' and kind in ('plant', 'inverter', 'station', 'meter')
),

boxes as (
    select
        logged.day_id,
        devices.parent_id as device_id,
        max(logged.grid_id) as grid_id,
        min(logged.idle_count) as idle_count,
        max(logged.peak) as peak,
        -- Thin-film strings carry so little that the usual zero would be a dull hour's current.
        greatest(
            least(
                max(logged.zero_band),
                {{ box_zero_share }} * max(max(logged.peak)) over (partition by logged.day_id)
            ),
            {{ min_box_zero_a }}
        ) as zero_band
    from logged
    inner join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    where logged.signal = 'dc_current' and logged.daylight_valid_count > 0
    group by logged.day_id, devices.parent_id
),

wiring as (
    select
        plant_id,
        parent_id as device_id,
        count(*) as box_count,
        if(count(string_count) = count(*), sum(string_count), null) as string_count
    from {{ source('settings', 'devices') }}
    where kind = 'string_box'
    group by plant_id, parent_id
),

days as (
    select
        plant_id,
        day_id,
        min(grid_id) as grid_id
    from logged
    group by all
),

named as (
    select
        plant_id,
        day_id,
        device_id,
        kind
    from meters
    -- A logger may go on writing zeros for a device that was taken out.
    where
        peak > zero_band or not exists (
            select 1 from {{ source('settings', 'ratings') }} as listed
            where listed.plant_id = meters.plant_id and listed.device_id = meters.device_id
            having not bool_or(meters.day_id between listed.first_day and listed.last_day)
        )
    union distinct
    select
        days.plant_id,
        days.day_id,
        listed.device_id,
        listed.kind
    from days
    inner join {{ source('settings', 'ratings') }} as listed using (plant_id)
    where listed.kind = 'inverter' and days.day_id between listed.first_day and listed.last_day
),

-- An inverter and its successor are one unit, though both have output on the day of the handover.
present as (
    select
        named.*,
        off_duty.device_id is not null as is_handed_over,
        (off_duty.is_replaced is not true)::integer as weight
    from named
    left join {{ source('logger_corrections', 'off_duty_days') }} as off_duty
        using (plant_id, day_id, device_id)
    where off_duty.is_handover is not false
),

units as (
    select
        present.* exclude (plant_id, is_handed_over, weight),  -- noqa: RF02
        coalesce(own.plane_id, 0) as plane_id,
        whole.first_day as period_id,
        meters.series_id,
        meters.grid_id as power_grid_id,
        devices.parent_id,
        wiring.box_count,
        case
            when meters.daylight_valid_count + meters.filled_count > 0 then 'power'
            when boxes.grid_id is not null then 'boxes'
        end as evidence,
        if(evidence = 'boxes', boxes.grid_id, coalesce(meters.grid_id, days.grid_id)) as grid_id,
        if(evidence = 'boxes', boxes.zero_band, meters.zero_band) as zero_band,
        coalesce(if(evidence = 'boxes', boxes.idle_count, meters.idle_count) > 0, true)
        and not present.is_handed_over as is_suspect,
        coalesce(boxes.idle_count = 0, false) as has_live_box,
        coalesce(meters.peak > meters.zero_band or boxes.peak > boxes.zero_band, false) as has_run,
        coalesce(evidence = 'power' and meters.is_live_at_night, false) as is_live_at_night,
        meters.night_sum / nullif(meters.value_sum, 0) as night_share,
        case
            when bool_and(own.dc_capacity_kw is not null) over peers
                then own.dc_capacity_kw / greatest(
                    sum(present.weight * own.dc_capacity_kw) over peers, whole.dc_capacity_kw
                )
            when bool_and(wiring.string_count is not null) over peers
                then wiring.string_count / sum(present.weight * wiring.string_count) over peers
            else 1 / sum(present.weight) over peers
        end as share,
        coalesce(own.dc_capacity_kw, whole.dc_capacity_kw * share) as dc_kw,
        coalesce(
            own.ac_capacity_kw,
            whole.ac_capacity_kw * own.dc_capacity_kw / whole.dc_capacity_kw,
            whole.ac_capacity_kw * share
        ) as rated_kw
    from present
    inner join days using (plant_id, day_id)
    left join {{ source('settings', 'devices') }} as devices using (plant_id, device_id)
    left join wiring using (plant_id, device_id)
    left join meters using (plant_id, day_id, device_id)
    left join boxes using (day_id, device_id)
    {{ join_rating('own', 'present', 'present.device_id') }}
    {{ join_rating('whole', 'present', "'plant'") }}
    window peers as (partition by present.day_id, present.kind)
),

levels as (
    select
        day_id,
        kind,
        {{ meter_rank('kind', 'losses') }} as place,
        coalesce(sum(share) filter (evidence = 'power'), 0) as metered_share,
        coalesce(sum(share) filter (evidence is not null), 0) as observed_share
    from units
    group by day_id, kind
),

stated as (
    select days.day_id from days
    inner join {{ source('settings', 'event_log') }} as events using (plant_id)
    inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id)
    anti join levels on days.day_id = levels.day_id and levels.observed_share > 0
    where
        events.category != 'no_data'
        and sun.is_daylight
        and sun.start_s between events.from_s and events.to_s - 1
),

-- The finest level that sees enough of the plant speaks for it.
chosen as (
    select
        day_id,
        kind,
        row_number() over (
            partition by day_id
            order by round(least(metered_share, {{ enough_share }}), 6) desc, place asc
        ) = 1 as is_priced,
        row_number() over (
            partition by day_id
            order by round(least(observed_share, {{ enough_share }}), 6) desc, place asc
        ) = 1 as is_counted
    from levels
    -- Inverters without power often log nothing, and only the user's log tells of their stop.
    where observed_share > 0 or day_id in (select stated.day_id from stated)
)

select
    units.*,
    chosen.is_priced,
    chosen.is_counted
from units
inner join chosen using (day_id, kind)
