{# What a share of the output is worth follows from this many of the last days. #}
{% set recent_days = 14 %}

with recent as (
    select * from {{ ref('soiling_daily') }}
    where regainable_revenue is not null and soiling_ratio < 1
    qualify row_number() over (partition by plant_id order by local_date desc) <= {{ recent_days }}
),

worths as (
    select
        plant_id,
        sum(regainable_revenue) / sum(1 - soiling_ratio) / 100 as per_pct
    from recent
    group by plant_id
)

select
    fits.* replace (  -- noqa: RF02
        {{ tidy_each([
            'soiling_rate_pct_per_day', 'rate_low_pct_per_day', 'rate_high_pct_per_day'
        ], 4) }},
        {{ tidy_each(['soiling_loss_pct', 'current_loss_pct'], 3) }},
        {{ tidy('saving_per_year', 2) }} as saving_per_year
    ),
    plants.currency,
    plants.cleaning_cost,
    {{ tidy('fits.current_loss_pct * worths.per_pct', 2) }} as dirt_cost_per_day
from {{ source('soiling_fit', 'soiling_methods') }} as fits
inner join {{ source('settings', 'plants') }} as plants using (plant_id)
left join worths using (plant_id)
where fits.is_chosen
