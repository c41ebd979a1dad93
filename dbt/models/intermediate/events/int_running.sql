with suspect_boxes as (
    select
        series.series_id,
        suspects.day_id,
        suspects.device_id,
        suspects.zero_band,
        suspects.box_count
    from {{ ref('stg_series') }} as series
    inner join {{ ref('int_units') }} as suspects
        on
            series.plant_key = {{ plant_key('suspects.day_id') }}
            and series.parent_id = suspects.device_id
            and series.grid_id = suspects.grid_id
    where
        {{ in_batch('suspects.day_id') }} and suspects.is_suspect
        and suspects.evidence = 'boxes' and series.signal = 'dc_current'
)

-- One live box shows that the inverter runs; it takes half of them to show that it does not.
select
    boxes.day_id,
    boxes.device_id,
    checked.start_s,
    bool_or(checked.value_raw > boxes.zero_band) as is_running
from {{ intervals_of(ref('int_checked')) }} as checked
inner join suspect_boxes as boxes using (series_id, day_id)
where checked.flag is null
group by all
having is_running or 2 * count(*) >= max(boxes.box_count)
union all
select
    day_id,
    device_id,
    start_s,
    is_running
from {{ ref('int_unit_power') }}
