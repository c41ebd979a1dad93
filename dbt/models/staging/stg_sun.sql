{# With a lower sun, the horizon and refraction outweigh the sky. #}
{% set daylight_zenith_deg = 87 %}

select
    day_id,
    grid_id,
    start_s,
    zenith,
    azimuth,
    least_zenith,
    dni_extra,
    clear_ghi,
    clear_dhi,
    clear_dni,
    clear_poa,
    zenith <= {{ daylight_zenith_deg }} as is_daylight,
    -- An hour whose middle is dark can still hold a sunrise.
    least_zenith > 90 as is_night,
    azimuth < 180 as is_morning
from {{ source('sun_position', 'sun') }}
