"""Reducing the stale days, as they were logged, to what shows a logger's clock and habits."""

from dagster_project.analyses.cores import each
from dagster_project.analyses.quality.clocks import EDGES, find_edges
from dagster_project.settings.signals import WEATHER_SIGNALS
from dagster_project.store.groups import Group
from dagster_project.store.tables import Table
from models_py.quality.daylight_edges import curve_interval_s

LEVELS = Table(
    "logged_levels",
    """day_id integer, series_id integer, source_name varchar, level double, mean double,
    noon_x double, noon_y double, step_count integer, skip_count integer, least_step double,
    usual_step double, jitter_s double, plateau double""",
)
# The signals that show the day's edges, best first.
_SUNLIT = ["ghi", "poa", "ac_power", "dc_power", "energy_counter", "dc_current"]
# These show no edges, but may be written on change.
_OTHERS = ["dhi", "dni", "temp_air", "temp_module", "temp_inverter", "wind_speed"]
# A clock shows in a few series as well as in a thousand.
_WITNESS_COUNT = 8
_MIN_DISTINCT_VALUES = 5
_MAX_OVER_USUAL_STEP = 100

_LOGGED = f"""
    create or replace temp table logged as
    with ranked as (
        select load_id, series_id, day_id, source_name, device_id, signal, interval_s, phase_s,
            signal in {WEATHER_SIGNALS} as is_weather, list_position({_SUNLIT}, signal) as place
        from raw.series_days join raw.series using (series_id) join raw.loads using (load_id)
        where $in_days and value_count > 0 and interval_s < 86400 and signal in {_SUNLIT + _OTHERS}
            -- A battery moves the edges of its inverter's day.
            and (signal != 'ac_power' or plant_key(day_id) not in (
                select plant_key from work.plants where has_battery_in_ac
            ))
    ),
    chosen as (
        select *, coalesce(
            place = min(place) over part
            and dense_rank() over (part order by place, device_id) <= {_WITNESS_COUNT}, false
        ) as is_witness
        from ranked
        window part as (partition by day_id, source_name, is_weather)
        qualify is_witness or signal != 'dc_current'
    ),
    -- Materialized, or DuckDB would group the readings of all series before it drops most of them.
    kept as materialized (
        select series_id, day_id, start_s, jitter_s,
            if(mended.quality is null, readings.value, mended.value) as value
        from raw.readings semi join chosen using (load_id, series_id, day_id)
        left join (
            from (from work.mended_readings union all from work.reversed_readings) where $in_days
        ) as mended using (series_id, day_id, start_s)
        where $in_days and if(mended.quality is null, readings.value, mended.value) is not null
    ),
    series_days as (
        select series_id, day_id, signal, interval_s, phase_s, is_weather,
            min(source_name) as source_name, bool_or(is_witness) as is_witness
        from chosen group by all
    ),
    intervals as (
        from (select * exclude (value), max(value) as logged from kept group by all)
        join series_days using (series_id, day_id)
    )
    select *, lag(logged) over day as before, nullif(start_s - lag(start_s) over day, 0) as since_s,
        if(signal = 'energy_counter', greatest(logged - before, 0) * 3600 / since_s, logged) as
        value
    from intervals
    window day as (partition by series_id, day_id order by start_s, jitter_s)
"""
# A sum of counters leaps as each inverter joins it, by far more than any cloud can explain.
_LEAPS = f"""
    update logged set value = null
    from (
        select series_id, day_id, quantile_disc(value, 0.4) as usual from logged
        where signal = 'energy_counter' and value > 0 group by all
    ) as days
    where logged.series_id = days.series_id and logged.day_id = days.day_id
        and value > {_MAX_OVER_USUAL_STEP} * usual and logged - before > before / 100
"""
# Distinct values, so that an error code or a held value counts once.
_LEVELS = f"""
    insert into work.logged_levels
    with steps as (
        select *, 2 * pi() * (start_s % 86400) / 86400 as turn,
            if(value > 0, value, null) as lit,
            if(logged != 0 and before != 0, abs(logged - before), null) as step
        from logged where $in_days and signal != 'dc_current'
    )
    select day_id, series_id, min(source_name),
        if(count(distinct lit) >= {_MIN_DISTINCT_VALUES}, quantile_disc(distinct lit, 0.75), null),
        avg(distinct lit)::float,
        round(sum(lit * cos(turn)) / sum(lit), 4), round(sum(lit * sin(turn)) / sum(lit), 4),
        count(step), count(step) filter (since_s > interval_s), min(step), median(step),
        round(stddev_pop(jitter_s), 3),
        if(max(lit) filter (step = 0) = max(lit), max(lit), null)
    from steps
    group by day_id, series_id
"""
_CURVES = """
    with sources as (
        select unnest($keys) as plant_key, unnest($names) as source_name,
            unnest($lengths) as length_s
    ),
    intervals as (
        select day_id, source_name, is_weather, length_s,
            (start_s - phase_s) // length_s * length_s + phase_s as start_s, avg(value) as value
        from logged join sources using (source_name)
        where plant_key(day_id) = plant_key and is_witness and value is not null
        group by all
    )
    select day_id, source_name, is_weather, length_s, list(start_s), list(value::float)
    from intervals group by all order by day_id
"""


def reduce_logged_days(group: Group) -> None:
    sources = [
        (stored.key, source.name, curve_interval_s(source.interval_s))
        for stored in group.plants
        for source in stored.plant.settings.sources
    ]
    lists = map(list, zip(*sources, strict=True))
    lengths = dict(zip(("keys", "names", "lengths"), lists, strict=True))
    for batch in group.batches():
        # On a wrong clock, a day's edges lie in its neighbours.
        around = batch.widened(1)
        around.execute(_LOGGED)
        around.execute(_LEAPS)
        curves = around.read(_CURVES, lengths)
        batch.replace(EDGES, each(find_edges, batch.plants, batch.days, curves))
        batch.replace(LEVELS, [])
        batch.execute(_LEVELS)
        batch.execute("drop table logged")
