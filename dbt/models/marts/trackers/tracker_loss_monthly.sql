select
    plant_id,
    date_trunc('month', local_date)::date as local_month,
    coalesce(
        {{ tidy('100 * sum(energy_lost_kwh)'
            ~ ' / nullif(sum(tracking_energy_kwh) filter (energy_lost_kwh is not null), 0)') }},
        -- A plant without a meter or a rating has percentages only.
        {{ tidy('avg(loss_pct)') }}
    ) as loss_pct,
    {{ sum_each(['energy_lost_kwh', 'revenue_lost', 'simulated_loss_kwh'], 6) }},
    currency,
    {{ tidy('avg(stuck_pct)') }} as stuck_pct,
    max(stuck_pct) as max_stuck_pct,
    string_agg(distinct share_source, ', ' order by share_source) as share_sources,
    count(*)::integer as day_count,
    count(loss_pct)::integer as assessed_day_count,
    (count(*) filter (stuck_pct > 0))::integer as stuck_day_count
from {{ ref('tracker_loss_daily') }}
group by all
