{{ config(materialized='table') }}

-- A count holds until the next.
with counts as (
    select
        spells.plant_id,
        spells.device_id,
        unnest(spells.counts) as missing_strings,
        unnest(spells.counted_days) as counted_id,
        unnest(list_append(
            spells.counted_days[2:],
            spells.counted_days[-1]
            + least(spells.closed_on - spells.last_day, {{ max_uncounted_days() }} + 1)::integer
        )) as next_id
    from {{ ref('int_string_spells') }} as spells
    anti join {{ ref('int_moved_strings') }} using (plant_id, device_id, first_day)
    where spells.cause = 'missing_strings'
),

days as (
    select
        *,
        {{ each_day('counted_id', 'next_id - 1') }} as day_id
    from counts
)

select
    days.plant_id,
    days.day_id,
    days.device_id,
    days.missing_strings,
    meters.meter_id,
    days.missing_strings / meters.string_count as dead_share,
    if(units.kind = 'inverter', units.device_id, 'plant') as ledger_id
from days
inner join {{ ref('int_box_meters') }} as meters using (plant_id, device_id)
inner join {{ ref('int_units') }} as units
    on days.day_id = units.day_id and meters.meter_id = units.device_id
where units.is_priced
