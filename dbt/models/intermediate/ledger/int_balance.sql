with metered as (
    select
        output.day_id,
        sum(output.paired_kwh) as paired_kwh,
        sum(output.light_kwh_m2 * units.share) as light_kwh_m2
    from {{ ref('int_output_days') }} as output
    inner join {{ ref('int_units') }} as units using (series_id, day_id)
    inner join {{ ref('int_plant_days') }} as days
        on output.day_id = days.day_id and units.kind = days.energy_source
    group by output.day_id
    having sum(output.light_kwh_m2) > 0
),

held as (
    select
        day_id,
        sum(curtailment_kwh) as curtailment_kwh,
        sum(outage_kwh) as outage_kwh,
        sum(clipping_kwh) as clipping_kwh
    from {{ ref('int_unit_losses') }}
    group by day_id
),

strings as (
    select
        day_id,
        sum(missing_strings) / sum(string_count) as dead_share
    from {{ source('results', 'inverter_strings') }}
    group by day_id
),

setpoints as (
    select distinct days.day_id
    from {{ ref('int_series_daily') }} as days
    inner join {{ ref('stg_series') }} as series using (series_id)
    where series.signal = 'power_setpoint' and days.logged_count > 0
),

days as (
    select
        days.plant_id,
        days.day_id,
        {{ local_date('days.day_id') }} as local_date,
        days.energy_kwh as actual_kwh,
        least(days.coverage, 1) as coverage,
        days.irradiance_coverage,
        plants.mount_type
    from {{ ref('int_plant_days') }} as days
    inner join {{ source('settings', 'plants') }} as plants using (plant_id)
),

-- Each cause loses what its repair would regain once the causes before it are gone. So each
-- share below applies to the sum of all that precedes it, and no kWh counts twice.
booked as (
    select
        days.*,
        metered.paired_kwh,
        metered.light_kwh_m2,
        if(setpoints.day_id is null, null, held.curtailment_kwh) as curtailment,
        held.outage_kwh as outage,
        held.clipping_kwh as clipping,
        metered.paired_kwh + coalesce(held.curtailment_kwh + held.outage_kwh, 0)
        + coalesce(held.clipping_kwh, 0) as unheld_kwh,
        -- Strings stay dead through days on which they cannot be counted.
        last_value(strings.dead_share ignore nulls) over (
            partition by days.plant_id order by days.day_id range 7 preceding
        ) as dead_share,
        if(days.mount_type = 'fixed', 0, trackers.loss_pct / 100) as stuck_share,
        1 - soiling.soiling_ratio as dirt_share
    from days
    left join metered using (day_id)
    left join held using (day_id)
    left join setpoints on days.day_id = setpoints.day_id
    left join strings on days.day_id = strings.day_id
    left join {{ ref('tracker_loss_daily') }} as trackers using (plant_id, local_date)
    left join {{ ref('soiling_daily') }} as soiling using (plant_id, local_date)
),

staged as (
    select
        *,
        greatest(unheld_kwh, 0) * dead_share / nullif(1 - dead_share, 0) as strings,
        greatest(unheld_kwh + coalesce(strings, 0), 0) * stuck_share / nullif(1 - stuck_share, 0)
            as trackers,
        greatest(unheld_kwh + coalesce(strings, 0) + coalesce(trackers, 0), 0)
        * dirt_share / nullif(1 - dirt_share, 0) as soiling,
        unheld_kwh + coalesce(strings, 0) + coalesce(trackers, 0) + coalesce(soiling, 0)
            as sound_kwh,
        -- Dull days and days that were mostly estimated say little about the sound plant.
        light_kwh_m2 >= 0.4 * max(light_kwh_m2) over season
        and paired_kwh >= 0.7 * unheld_kwh as is_telling
    from booked
    window season as (
        partition by plant_id order by day_id range between 45 preceding and 45 following
    )
),

expected as (
    select
        *,
        count_if(is_telling) over season as reference_days,
        coalesce(
            median(if(is_telling, sound_kwh / light_kwh_m2, null)) over season,
            median(sound_kwh / light_kwh_m2) over season
        ) as sound_yield_kw
    from staged
    window season as (
        partition by plant_id order by day_id range between 45 preceding and 45 following
    )
)

select
    plant_id,
    local_date,
    case
        when actual_kwh is null then 'no_power'
        when light_kwh_m2 is null then 'no_irradiance'
        when least(coverage, irradiance_coverage) < 0.9 then 'partial'
        else 'ok'
    end as status,
    {{ tidy('100 * least(coverage, irradiance_coverage)', 3) }} as assessed_pct,
    coalesce(reference_days, 0)::integer as reference_days,
    {{ tidy('actual_kwh') }} as actual_kwh,
    {% for cause in causes() %}
        {{ tidy(cause) }} as {{ cause }},
    {% endfor %}
    -- Energy made while the light was unknown is taken as it is.
    {{ tidy('sound_yield_kw * light_kwh_m2 + actual_kwh - paired_kwh') }} as expected_kwh
from expected
