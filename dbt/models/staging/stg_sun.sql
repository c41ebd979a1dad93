{# With a lower sun, the horizon and refraction outweigh the sky. #}
{% set daylight_zenith_deg = 87 %}

select
    *,
    zenith <= {{ daylight_zenith_deg }} as is_daylight,
    -- An hour whose middle is dark can still hold a sunrise.
    least_zenith > 90 as is_night,
    azimuth < 180 as is_morning
from {{ source('sun_position', 'sun') }}
