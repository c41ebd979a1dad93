{# Under a low sun a station's two cells differ by more than their dirt. #}
{% set sun_exponent = 4 %}

select
    readings.day_id,
    {{ mean_of('readings.value', 'pow(sun.clear_ghi + 1, ' ~ sun_exponent ~ ')') }} as ratio
from {{ ref('int_readings') }} as readings
inner join {{ ref('stg_series') }} as series using (series_id)
inner join {{ ref('stg_sun') }} as sun using (day_id, grid_id, start_s)
where series.signal = 'soiling_ratio' and readings.value is not null
group by readings.day_id, readings.series_id
