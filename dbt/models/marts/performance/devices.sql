with logged as (
    select
        series.plant_id,
        series.device_id,
        string_agg(distinct series.signal, ', ' order by series.signal) as signals
    from {{ ref('stg_series') }} as series
    semi join {{ ref('int_series_days') }} using (series_id)
    group by all
)

select
    plant_id,
    device_id,
    listed.kind,
    listed.parent_id,
    listed.dc_capacity_kw,
    listed.ac_capacity_kw,
    listed.string_count,
    listed.latitude,
    listed.longitude,
    listed.region,
    logged.signals,
    listed.tilt_deg,
    listed.azimuth_deg,
    listed.valid_from,
    listed.valid_to,
    listed.model,
    listed.serial,
    listed.warranty_until
from {{ source('settings', 'devices') }} as listed
full join logged using (plant_id, device_id)
