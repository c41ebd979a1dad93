with daylight as (
    select
        sun.day_id,
        sun.grid_id,
        sun.start_s,
        sun.grid_id // 3600 as interval_s,
        sun.zenith,
        plane.poa,
        plane.poa / 1000
        * (1 + plants.gamma_pct_per_c / 100 * (coalesce(plane.temp_module, 25) - 25)) as light,
        -- Below this, a sound inverter may be asleep.
        sun.is_daylight and coalesce(plane.poa >= 50, sun.zenith < 80) as is_sunlit
    from {{ ref('stg_sun') }} as sun
    inner join {{ source('settings', 'plants') }} as plants
        on {{ plant_key('sun.day_id') }} = plants.plant_key
    left join {{ source('results', 'plane') }} as plane using (day_id, grid_id, start_s)
    where {{ in_batch('sun.day_id') }} and not sun.is_night
),

curtailed as (
    select
        daylight.grid_id,
        daylight.start_s,
        list(distinct held.device_id) as curtailed_ids
    from daylight
    inner join {{ ref('int_curtailed_intervals') }} as held
        on
            daylight.day_id = held.day_id
            and daylight.start_s < held.to_s
            and daylight.start_s + daylight.interval_s > held.from_s
    group by all
)

select
    daylight.*,
    curtailed.curtailed_ids
from daylight
left join curtailed using (grid_id, start_s)
