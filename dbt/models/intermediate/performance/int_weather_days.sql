with totals as (
    select
        day_id,
        median(amount) filter (quantity = 'ghi') as ghi_kwh_m2,
        median(amount) filter (quantity = 'poa') as poa_kwh_m2,
        median(amount) filter (quantity = 'temp_air') as temp_air_c,
        avg(amount) filter (quantity = 'rain') as rain_mm
    from {{ ref('int_daily_totals') }}
    group by day_id
)

select
    day_id,
    weather.* exclude (day_id) replace (  -- noqa: RF02
        coalesce(weather.ghi_kwh_m2, totals.ghi_kwh_m2) as ghi_kwh_m2,
        coalesce(weather.poa_kwh_m2, totals.poa_kwh_m2) as poa_kwh_m2,
        coalesce(weather.temp_air_c, totals.temp_air_c) as temp_air_c,
        coalesce(weather.rain_mm, totals.rain_mm) as rain_mm,
        weather.is_logged or totals.day_id is not null as is_logged,
        if(
            coalesce(weather.poa_kwh_m2, weather.ghi_kwh_m2) is null
            and coalesce(totals.poa_kwh_m2, totals.ghi_kwh_m2) is not null,
            1,
            weather.irradiance_coverage
        ) as irradiance_coverage
    )
from {{ ref('int_weather_daily') }} as weather
full join totals using (day_id)
