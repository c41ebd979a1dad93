with marked as materialized (
    select * from {{ ref('int_event_intervals') }}
),

units as (
    select distinct
        day_id,
        device_id,
        grid_id,
        is_suspect
    from marked
),

-- Only running ends a stop. Dull hours and nights do not.
intervals as (
    select
        units.day_id,
        units.device_id,
        daylight.start_s,
        marked.state is not null as is_marked,
        if(units.is_suspect, observed.is_running, true) as is_running,
        daylight.is_sunlit
    from units
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id)
    left join {{ ref('int_running') }} as observed using (day_id, device_id, start_s)
    left join marked using (day_id, device_id, start_s)
),

placed as (
    select
        day_id,
        device_id,
        start_s,
        count(*) filter (is_running and not is_marked) over so_far as ran_before,
        count(*) filter (is_running and not is_marked) over whole_day - ran_before as ran_after,
        count(*) filter (is_running and is_sunlit) over so_far as sunlit_before,
        count(*) filter (is_running and is_sunlit) over whole_day - sunlit_before as sunlit_after
    from intervals
    window
        whole_day as (partition by day_id, device_id),
        so_far as (partition by day_id, device_id order by start_s)
    qualify is_marked
),

keyed as (
    select
        marked.*,
        placed.* exclude (day_id, device_id, start_s),
        to_json((
            marked.state, marked.category, marked.origin, marked.code, marked.line,
            marked.origin_id, marked.is_stopped, placed.ran_before
        ))::varchar as likeness,
        coalesce(likeness != lag(likeness) over by_time, true) as is_first
    from marked
    inner join placed using (day_id, device_id, start_s)
    window by_time as (partition by day_id, device_id order by start_s)
),

numbered as (
    select
        keyed.*,
        coalesce(prices.price_per_kwh, plants.tariff_per_kwh) as price,
        -- Devices that are down together share the room below the plant's limit.
        least(1, room.headroom_kw / nullif(sum(
            if(keyed.state = 'down', keyed.own_part / keyed.meter_part, 0)
            * least(keyed.dc_kw * keyed.corrected_poa, keyed.rated_kw)
        ) over (partition by day_id, grid_id, start_s), 0)) as regained,
        count_if(keyed.is_first) over (partition by day_id, keyed.device_id order by start_s)
            as run
    from keyed
    left join {{ ref('int_headroom') }} as room using (day_id, grid_id, start_s)
    left join {{ ref('int_prices') }} as prices using (day_id, grid_id, start_s)
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('keyed.day_id') }} = plants.plant_key
)

select
    day_id,
    device_id,
    meter_id,
    pool,
    state,
    category,
    origin,
    code,
    line,
    origin_id,
    is_stopped,
    ran_before,
    ran_after,
    min(start_s) as from_s,
    max(start_s + interval_s) as to_s,
    max(sunlit_after) = 0 as is_lasting,
    max(sunlit_before) = 0 and not is_lasting as is_late_start,
    sum(if(is_sunlit, interval_s, 0)) / 3600 as sunlit_hours,
    sum(if(is_contracted, interval_s, 0)) / 3600 as contract_hours,
    sum(if(is_sunlit, corrected_poa * interval_s, 0)) / 3600 as sunlit_kwh_m2,
    avg(own_part) as meter_part,
    sum(weight) as claim,
    sum(if(is_contracted, weight, 0)) / claim as contract_share,
    sum(regained * weight) / claim as regained_share,
    if(count(price) = count(*), sum(price * weight) / claim, null) as price_per_kwh
from numbered
group by
    day_id, device_id, meter_id, pool, state, category, origin, code, line, origin_id, is_stopped,
    ran_before, ran_after, run
