with intervals as materialized (
    select
        *,
        is_curtailed or down_share > 0 as is_held,
        -- What the meter would read with nothing down.
        if(is_curtailed or down_share > 0.5, null, power_kw / (1 - down_share)) as whole_kw
    from {{ ref('int_output') }}
),

days as (
    select
        series_id,
        day_id,
        sum(power_kw * hours) as paired_kwh,
        sum(light * hours) as light_kwh_m2,
        coalesce(max(whole_kw) >= 0.97 * max(rated_kw), false) as has_clipped,
        -- Inverters level off a little above or below their rating.
        if(has_clipped, max(whole_kw), max(rated_kw)) as limit_kw,
        least(max(light), max(rated_kw) / max(dc_kw)) as top_light
    from intervals
    group by series_id, day_id
),

-- The day's own yield holds its dirt, dead strings and stuck trackers. It is taken just below
-- the limit, and as a median because clouds pass the sensor and the modules at different times.
yields as (
    select
        days.series_id,
        days.day_id,
        median(intervals.whole_kw / intervals.light) as yield_kw
    from intervals
    inner join days using (series_id, day_id)
    where
        days.top_light >= 0.3
        and intervals.light between 0.65 * days.top_light and 1.05 * days.top_light
        and intervals.whole_kw between 1e-9 and coalesce(0.99 * days.limit_kw, 'inf')
    group by all
    having count(*) >= 2 and sum(intervals.hours) >= 0.5
),

clipping as (
    select
        days.series_id,
        days.day_id,
        sum(greatest(yields.yield_kw * intervals.light - days.limit_kw, 0) * intervals.hours)
            as clipping_kwh
    from intervals
    inner join days using (series_id, day_id)
    inner join yields using (series_id, day_id)
    where days.has_clipped and not intervals.is_held
    group by all
)

select
    days.series_id,
    days.day_id,
    days.paired_kwh,
    days.light_kwh_m2,
    days.limit_kw,
    yields.yield_kw,
    coalesce(clipping.clipping_kwh, 0) as clipping_kwh
from days
left join yields using (series_id, day_id)
left join clipping using (series_id, day_id)
