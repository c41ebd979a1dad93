with logged as (
    select
        plant_id,
        device_id,
        string_agg(distinct signal, ', ' order by signal) as signals
    from {{ ref('stg_series') }}
    where series_id in (select months.series_id from {{ ref('int_series_months') }} as months)
    group by all
)

select *  -- noqa: RF02
from {{ source('settings', 'devices') }}
full join logged using (plant_id, device_id)
