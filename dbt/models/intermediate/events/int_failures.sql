with records as (
    select
        plant_id,
        days.device_id,
        epoch(timezone(plants.timezone, {{ local_date('min(days.day_id)') }}::timestamp))
            as first_s,
        24 * (max(days.day_id) - min(days.day_id) + 1) as record_h,
        list_sort(list(days.day_id)) as heard_days
    from {{ ref('int_availability') }} as days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
    where days.silent_hours < days.sunlit_hours or days.sunlit_hours = 0
    group by plant_id, days.device_id, plants.timezone
    qualify days.device_id != 'plant' or count(*) over (partition by plant_id) = 1
),

-- A fault that the grid or a loss of contact interrupts is still one failure.
failures as (
    select
        plant_id,
        parts.device_id,
        min(parts.from_s) as from_s,
        max(parts.to_s) as end_s,
        bool_or(events.is_open and parts.to_s = events.end_s) as is_open
    from {{ ref('int_event_parts') }} as parts
    inner join {{ ref('int_events') }} as events using (plant_id, event_id)
    where parts.category = 'fault' and parts.is_stopped
    group by plant_id, parts.device_id, parts.stop_number
)

select
    plant_id,
    device_id,
    records.record_h,
    -- Only on a device's first row.
    if(
        row_number() over (partition by plant_id, device_id order by failures.from_s) = 1,
        records.heard_days,
        null
    ) as heard_days,
    (failures.from_s - records.first_s) / 3600 as start_h,
    (failures.end_s - records.first_s) / 3600 as end_h,
    failures.is_open
from records
left join failures using (plant_id, device_id)
