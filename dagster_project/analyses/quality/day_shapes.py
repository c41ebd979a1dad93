"""Reducing each stale day of power and counters, as it was logged, to its shape."""

from dagster_project.store.groups import Group
from dagster_project.store.tables import Table
from models_py.quality.stalled_counters import MIN_OVER_STEP

SHAPES = Table(
    "logged_shapes",
    """day_id integer, series_id integer, source_name varchar, energy_kwh double, low double,
    high double, sun_correlation double, night_low double, night_median double, night_high double,
    night_changes integer, rise_count integer, fall_count integer, least_step double,
    high_step double, catch_up double, first_height double, last_height double""",
)
# The sine of the sun's elevation, to within a few degrees: the true sun needs the corrected clock.
SUN_HEIGHT = """(
    sin(radians(latitude)) * sin(-0.409 * cos((day_number(day_id) + 10) / 58.131))
    + cos(radians(latitude)) * cos(-0.409 * cos((day_number(day_id) + 10) / 58.131))
    * -cos(2 * pi() * ((start_s + interval_s / 2) / 86400 + longitude / 360))
)"""
# Below this height it is dark even if the clock is an hour off.
DARK_HEIGHT = -0.25

_STEPS = f"""
    create or replace temp view shaped as
    with series as (
        select series_id, interval_s, latitude, longitude, signal = 'energy_counter' as is_counter
        from raw.series join work.plants using (plant_id)
        where signal in ('ac_power', 'dc_power', 'energy_counter') and interval_s < 86400
            and not (signal = 'ac_power' and has_battery_in_ac)
    ),
    kept as materialized (
        select series_id, day_id, start_s, value
        from raw.readings semi join series using (series_id)
        where $in_days and abs(value) < 1e15
    ),
    intervals as (
        select *, {SUN_HEIGHT} as height,
            lag(value) over by_time as before, lead(value) over by_time as after,
            lag(height) over by_time as before_height, lead(height) over by_time as after_height,
            lag(value, 2) over by_time as earlier, start_s - lag(start_s) over by_time as since_s,
            -- Only the days beside a stale one are read, so none further off may count.
            lag(day_id, 2) over by_time >= day_id - 1 as has_past,
            lead(day_id) over by_time = day_id as has_next,
            lag(day_id) over by_time >= day_id - 1 as has_before
        from (select series_id, day_id, start_s, max(value) as value from kept group by all)
        join series using (series_id)
        window by_time as (partition by series_id order by start_s)
    ),
    steps as (
        select *, if(has_before, value - before, null) as step,
            if(has_past, before - earlier, null) as last_step,
            if(has_next, after - value, 0) as next_step
        from intervals
    )
    select *, height < {DARK_HEIGHT} as is_dark,
        if(is_counter and step > 0 and last_step > 0 and since_s = interval_s, step, null)
            as running,
        -- A daily counter that was reset unseen comes back with the new day's total.
        if(step < 0, value, step) as gain
    from steps
"""
_SHAPES = f"""
    insert into work.logged_shapes
    with sources as (
        select series_id, day_id, min(source_name) as source_name
        from raw.series_days join raw.loads using (load_id) where $in_days group by all
    ),
    days as (
        select day_id, series_id,
            round(sum(
                if(is_counter, if(step > 0 and before > 0, step, 0), value * interval_s / 3600)
            ), 4) as energy_kwh,
            quantile_disc(value, [0.05, 0.95]) filter (not is_dark) as by_day,
            round(corr(value, greatest(height, 0)), 3) as sun_correlation,
            quantile_disc(value, [0.1, 0.5, 0.9]) filter (is_dark and not is_counter) as by_night,
            count(*) filter (is_dark and step != 0) as night_changes,
            count(*) filter (step > 0) as rise_count,
            count(*) filter (step < 0 and value != 0) as fall_count,
            min(running) as least_step,
            quantile_disc(running, 0.75) as high_step,
            max(gain) filter (
                is_counter and last_step = 0 and gain > {MIN_OVER_STEP} * next_step
            ) as catch_up,
            -- The sun's height at the last zero before the day's output, and the first after it.
            arg_min(if(before <= 0, before_height, 0), start_s) filter (value > 0) as first_height,
            arg_max(if(after <= 0, after_height, 0), start_s) filter (value > 0) as last_height
        from shaped where $in_days
        group by day_id, series_id
    )
    select day_id, series_id, source_name, energy_kwh, by_day[1], by_day[2], sun_correlation,
        by_night[1], by_night[2], by_night[3], night_changes, rise_count, fall_count, least_step,
        high_step, catch_up, round(first_height, 3), round(last_height, 3)
    from days join sources using (series_id, day_id)
"""


def reduce_shapes(group: Group) -> None:
    for batch in group.batches():
        batch.replace(SHAPES, [])
        batch.widened(1).execute(_STEPS)
        batch.execute(_SHAPES)
    group.connection.execute("drop view if exists shaped")
