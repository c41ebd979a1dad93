with weak as (
    select * from {{ ref('int_box_losses') }}
    where short_revenue is not null
),

-- Strings that were moved still deliver.
boxes as (
    select
        boxes.* replace (  -- noqa: RF02
            {% for name in ['missing_strings', 'lost_current_a', 'lost_ah'] %}
                if(moved.device_id is null, boxes.{{ name }}, 0 * boxes.{{ name }}) as {{ name }},
            {% endfor %}
            if(moved.device_id is null, boxes.energy_lost_kwh, 0) as energy_lost_kwh,
            if(moved.device_id is null, boxes.underperformance_kwh, 0) as underperformance_kwh
        ),
        if(moved.device_id is null, weak.short_revenue, 0) as short_revenue
    from {{ ref('string_box_days') }} as boxes
    left join weak using (plant_id, device_id, local_date)
    left join {{ ref('int_moved_strings') }} as moved
        on
            boxes.plant_id = moved.plant_id
            and boxes.device_id = moved.device_id
            and boxes.local_date between moved.first_day and moved.last_day
),

days as (
    select
        plant_id,
        local_date,
        count(*) as box_days,
        count(missing_strings) as evaluated_box_days,
        count(*) filter (missing_strings > 0 and energy_lost_kwh is null) as unpriced_box_days,
        {{ sum_each(['missing_strings', 'lost_current_a', 'lost_ah', 'ideal_ah']) }},
        sum(revenue_lost) as revenue_lost,
        sum(energy_lost_kwh) as lost_kwh,
        sum(underperformance_kwh) as short_kwh,
        coalesce(sum(short_revenue), 0 * sum(revenue_lost)) as short_revenue,
        count(*) filter (is_underperforming and underperformance_kwh is null) as unpriced_short_days
    from boxes
    group by plant_id, local_date
)

select
    plant_id,
    kinds.period,
    date_trunc(kinds.period, days.local_date)::date as first_day,
    count(days.missing_strings)::integer as evaluated_days,
    {{ tidy('100 * sum(days.evaluated_box_days) / sum(days.box_days)', 2) }} as evaluated_pct,
    {{ tidy('avg(days.missing_strings)', 3) }} as mean_missing_strings,
    {{ tidy('avg(days.lost_current_a)', 3) }} as lost_current_a,
    {{ tidy('sum(days.lost_ah)', 3) }} as lost_ah,
    {{ tidy('100 * sum(days.lost_ah) / nullif(sum(days.ideal_ah), 0)', 3) }} as lost_pct,
    -- The zeros of healthy boxes must not pass for the total of faults that have no price.
    if(
        sum(days.unpriced_box_days) > 0 and sum(days.lost_kwh) = 0,
        null,
        {{ tidy('sum(days.lost_kwh)', 4) }}
    ) as energy_lost_kwh,
    {{ tidy('sum(days.revenue_lost) + 0 * energy_lost_kwh', 4) }} as revenue_lost,
    sum(days.unpriced_box_days)::integer as unpriced_box_days,
    if(
        sum(days.unpriced_short_days) > 0 and sum(days.short_kwh) = 0,
        null,
        {{ tidy('sum(days.short_kwh)', 4) }}
    ) as underperformance_kwh,
    {{ tidy('sum(days.short_revenue) + 0 * underperformance_kwh', 4) }}
        as underperformance_revenue_lost,
    plants.currency
from days
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
cross join (values ('day'), ('month'), ('year')) as kinds (period)
group by plant_id, kinds.period, first_day, plants.currency
