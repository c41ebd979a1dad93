{{ config(materialized='stale_days') }}

{# The productive hours of Gobbo (2022), on the local clock. #}
{% set first_hour = 7 %}
{% set end_hour = 17 %}

with hours as (
    select
        sun.day_id,
        sun.grid_id,
        sun.start_s,
        epoch(timezone(plants.timezone, to_timestamp(sun.start_s))) % 86400
        between {{ first_hour }} * 3600 and {{ end_hour }} * 3600 - 1 as is_productive
    from {{ intervals_of(ref('stg_sun')) }} as sun
    {{ join_plant_of('sun.day_id') }}
)

select
    series_id,
    day_id,
    sum(measured.value * series.interval_s / 3600) filter (hours.is_productive) as productive_kwh,
    sum(plane.poa / 1000 * series.interval_s / 3600 * coalesce(plane.temperature_factor, 1))
    filter (hours.is_productive) as productive_kwh_m2
from {{ intervals_of(ref('int_measured')) }} as measured
inner join {{ ref('stg_series') }} as series using (series_id)
inner join hours using (day_id, grid_id, start_s)
inner join {{ intervals_of(source('plane_conditions', 'plane')) }} as plane
    using (day_id, grid_id, start_s)
where
    series.signal = 'ac_power'
    and measured.value + plane.poa is not null
    and not plane.is_filled
group by series_id, day_id
