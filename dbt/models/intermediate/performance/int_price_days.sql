{{ config(materialized='stale_days') }}

{# A day has a price if this share of its irradiation has. #}
{% set min_priced_share = 0.9 %}

with intervals as (
    select
        prices.*,
        daylight.corrected_poa is not null as has_poa,
        greatest(coalesce(daylight.corrected_poa, cos(radians(daylight.zenith))), 1e-9)
        * daylight.interval_s / 3600 as weight
    from {{ batch_of(ref('int_prices')) }} as prices
    inner join {{ ref('int_daylight') }} as daylight using (day_id, grid_id, start_s)
)

select
    plant_id,
    day_id,
    {{ local_date('day_id') }} as local_date,
    sum(weight) as insolation,
    coalesce(sum(weight) filter (is_missing), 0) / insolation as missing_share,
    sum(weight) filter (price_per_kwh is not null) >= {{ min_priced_share }} * insolation
        as is_priced,
    if(is_priced, {{ mean_of('price_per_kwh', 'weight') }}, null) as mean_price_per_kwh,
    if(is_priced, {{ mean_of('value_per_kwh', 'weight') }}, null) as mean_value_per_kwh
from intervals
group by plant_id, day_id, grid_id
qualify row_number() over (partition by day_id order by not bool_or(has_poa), grid_id) = 1
