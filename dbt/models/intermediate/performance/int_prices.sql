{{ config(materialized='stale_days') }}

with intervals as (
    select
        sun.*,
        sun.start_s + sun.grid_id // 3600 as end_s,
        plants.*,
        timezone(plants.timezone, to_timestamp(sun.start_s + sun.grid_id // 7200)) as local_time,
        epoch(local_time) % 86400 / 3600 as local_hour
    from {{ ref('stg_sun') }} as sun
    {{ join_plant_of('sun.day_id') }}
    where {{ in_batch('sun.day_id') }} and (
        plants.has_price_signal
        or plants.has_flows
        or plants.plant_id in (
            select periods.plant_id from {{ source('settings', 'time_of_use') }} as periods
        )
    )
),

spaced as (
    select
        readings.*,
        epoch(timezone(plants.timezone, to_timestamp(readings.start_s)))::bigint as clock_s,
        least(
            readings.start_s - lag(readings.start_s) over by_time,
            lead(readings.start_s) over by_time - readings.start_s
        ) as gap_s
    from {{ with_series(ref('int_readings')) }} as readings
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where readings.signal = 'price' and readings.value is not null
    window by_time as (partition by readings.series_id, readings.day_id order by readings.start_s)
),

-- A market's period may be longer than the source's interval, and may change. Each price is
-- offered to the hours around it, which spares a join of whole days.
logged as (
    select
        day_id,
        value,
        if(gap_s in (900, 1800, 3600) and gap_s > interval_s, gap_s, null) as period_s,
        start_s - coalesce((clock_s + interval_s // 2) % period_s - interval_s // 2, 0) as from_s,
        from_s + coalesce(period_s, interval_s) as end_s,
        unnest([-1, 0, 1]) + from_s // 3600 as near_hour
    from spaced
),

spot as (
    select
        intervals.day_id,
        intervals.grid_id,
        intervals.start_s,
        round(avg(logged.value), 10) as spot_per_kwh
    from intervals
    inner join logged
        on
            intervals.day_id = logged.day_id
            and intervals.start_s // 3600 = logged.near_hour
            and intervals.start_s < logged.end_s
            and intervals.end_s > logged.from_s
    group by all
),

tariffs as (
    select
        intervals.day_id,
        intervals.grid_id,
        intervals.start_s,
        arg_min(periods.tariff_per_kwh, periods.place) as period_per_kwh
    from intervals
    inner join {{ source('settings', 'time_of_use') }} as periods using (plant_id)
    where
        list_contains(periods.weekdays, lower(strftime(intervals.local_time, '%a')))
        and list_contains(periods.months, month(intervals.local_time))
        and if(
            periods.from_hour < periods.to_hour,
            intervals.local_hour >= periods.from_hour and intervals.local_hour < periods.to_hour,
            intervals.local_hour >= periods.from_hour or intervals.local_hour < periods.to_hour
        )
    group by all
)

select
    intervals.plant_id,
    day_id,
    grid_id,
    start_s,
    coalesce(spot.spot_per_kwh, tariffs.period_per_kwh, intervals.tariff_per_kwh) as price_per_kwh,
    -- What one more kWh of the array is worth to the site.
    coalesce(if(site.unmet_kw > 0, intervals.import_tariff_per_kwh, null), price_per_kwh)
        as value_per_kwh,
    intervals.has_price_signal and spot.spot_per_kwh is null as is_missing
from intervals
left join spot using (day_id, grid_id, start_s)
left join tariffs using (day_id, grid_id, start_s)
left join {{ ref('int_site_intervals') }} as site using (day_id, grid_id, start_s)
