{{ config(materialized='view') }}

{# The plant's power is known while this share of its meters report. #}
{% set min_reporting_share = 0.75 %}

with meters as (
    select
        device_days.series_id,
        device_days.day_id,
        device_days.fleet_size
    from {{ ref('int_device_days') }} as device_days
    inner join {{ ref('int_plant_days') }} as plant_days
        on device_days.day_id = plant_days.day_id and device_days.kind = plant_days.energy_source
    where {{ in_batch('device_days.day_id') }}
)

select
    measured.day_id,
    measured.start_s,
    series.interval_s,
    -- Inverters without a reading count as the average of the others.
    avg(measured.value) * max(meters.fleet_size) as power_kw
from {{ ref('int_measured') }} as measured
inner join meters using (series_id, day_id)
inner join {{ ref('stg_series') }} as series using (series_id)
where {{ in_batch('measured.day_id') }}
group by all
having count(measured.value) > max(meters.fleet_size) * {{ min_reporting_share }}
