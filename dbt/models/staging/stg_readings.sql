select readings.* from {{ batch_of(source('raw', 'readings'), 1) }} as readings
anti join {{ ref('stg_shifts') }} using (load_id, series_id, day_id)
union all by name
select * from {{ batch_of(ref('stg_shifted_readings'), 1) }}
