with days as (
    select
        days.*,
        summary.best_interval_days,
        summary.next_wash_date,
        coalesce(summary.current_loss_pct = 0, false) as is_just_cleaned,
        max(days.local_date) over (partition by days.plant_id) as last_date,
        round(days.dirt_days, 1) < summary.best_interval_days as is_early
    from {{ source('soiling_fit', 'soiling_daily') }} as days
    inner join {{ source('soiling_fit', 'soiling_methods') }} as summary using (plant_id)
    where summary.is_chosen and summary.advice = 'wash'
),

judged as (
    select
        *,
        not is_just_cleaned and (
            local_date = last_date or local_date
            > max(if(is_early, local_date, date '1970-01-01')) over (partition by plant_id)
        ) as is_present,
        -- For today the advice decides, since it also weighs the rain that the season brings.
        if(is_present, coalesce(next_wash_date <= last_date + 1, false), not is_early) as is_faulty
    from days
)

select
    judged.plant_id,
    'plant' as device_id,
    'wash_due' as cause,
    judged.local_date,
    -- The day of a cleaning has some of the dirt and some of the rain, and tells of neither.
    judged.is_faulty and not exists (
        select 1 from {{ source('soiling_fit', 'cleaning_events') }} as during
        where
            during.plant_id = judged.plant_id
            and judged.local_date between during.first_day and during.last_day
    ) as is_faulty,
    1 as days_to_confirm,
    format(
        'Dirt of {:.0f} days takes {:.1f}% of the output',
        judged.dirt_days,
        100 * (1 - judged.soiling_ratio)
    ) as finding,
    -- The best interval moves with each fit, so the last cleaning identifies the order.
    coalesce(cleanings.last_day, date '1970-01-01') as known_by
from judged
asof left join {{ source('soiling_fit', 'cleaning_events') }} as cleanings
    on judged.plant_id = cleanings.plant_id and judged.local_date > cleanings.last_day
