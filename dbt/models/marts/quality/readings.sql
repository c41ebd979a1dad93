select
    series.plant_id,
    series.device_id,
    series.signal,
    readings.ts_utc,
    readings.local_date,
    series.interval_s,
    readings.value_raw,
    readings.value,
    readings.quality::varchar as quality,
    readings.quality_before_filling::varchar as quality_before_filling
from {{ ref('int_labelled_readings') }} as readings
inner join {{ ref('stg_series') }} as series using (series_id)
