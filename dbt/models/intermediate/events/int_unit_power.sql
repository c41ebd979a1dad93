with units as (
    select * from {{ batch_of(ref('int_units')) }}
    qualify bool_or(is_suspect) over (partition by day_id)
)

select
    units.day_id,
    units.device_id,
    units.kind,
    units.grid_id,
    units.share,
    units.dc_kw,
    readings.start_s,
    readings.value,
    readings.value > units.zero_band as is_running
from {{ ref('int_readings') }} as readings
inner join units using (series_id, day_id)
-- A value between two readings says nothing new about whether the device ran.
where units.evidence = 'power' and (
    readings.value > 0
    or readings.flag is distinct from 'missing'
    or readings.fill_method = 'from_counter'
)
