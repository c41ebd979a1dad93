{{ config(materialized='stale_days') }}

{# Under a low sun a station's two cells differ by more than their dirt. #}
{% set sun_exponent = 4 %}

select
    day_id,
    {{ mean_of('value', 'pow(clear_ghi + 1, ' ~ sun_exponent ~ ')') }} as ratio
from {{ with_series_and_sun(ref('int_readings')) }}
where signal = 'soiling_ratio' and value is not null
group by day_id, series_id
