{{ config(materialized='table') }}

{# Strings stay dead through this many days after their last count. #}
{% set max_uncounted_days = 7 %}

with counts as (
    select
        spells.plant_id,
        spells.device_id,
        spells.first_day,
        least(spells.closed_on - 1, spells.last_day + {{ max_uncounted_days }}) as held_to,
        unnest(spells.counted_days) as local_date,
        unnest(spells.counts) as missing_strings
    from {{ ref('int_string_spells') }} as spells
    anti join {{ ref('int_moved_strings') }} using (plant_id, device_id, first_day)
    where spells.cause = 'missing_strings'
),

-- A count holds until the next.
held as (
    select
        counts.*,
        {{ day_id('plants.plant_key', "counts.local_date - date '1970-01-01'") }} as counted_id,
        coalesce(lead(counts.local_date) over (
            partition by counts.plant_id, counts.device_id, counts.first_day
            order by counts.local_date
        ), counts.held_to + 1) - counts.local_date as day_count
    from counts
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
),

days as (
    select
        *,
        unnest(range(counted_id, counted_id + day_count))::integer as day_id
    from held
)

select
    days.plant_id,
    days.day_id,
    days.device_id,
    days.first_day,
    days.missing_strings,
    meters.meter_id,
    days.missing_strings / meters.string_count as dead_share,
    if(units.kind = 'inverter', units.device_id, 'plant') as ledger_id,
    days.missing_strings / sum(days.missing_strings) over (partition by days.day_id, ledger_id)
        as loss_share
from days
inner join {{ ref('int_box_meters') }} as meters using (plant_id, device_id)
inner join {{ ref('int_units') }} as units
    on days.day_id = units.day_id and meters.meter_id = units.device_id
where units.is_priced
