"""Dirt, ageing and the sound yield of each device's day."""

import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.analyses.lessons import each_plant, lessons_table
from dagster_project.store.groups import Group, dated
from dagster_project.store.tables import Table
from models_py.losses.sound_level import SoundLevel, sound_level
from models_py.performance.sensor_drift import SensorDrift

LEVELS = Table(
    "sound_levels",
    """day_id integer, device_id varchar, soiling float, degradation float, sound_yield float,
    bookable float, wanted_kwh double""",
)
RATES = Table(
    "degradation_rates",
    """plant_id varchar, device_id varchar, status varchar, method varchar,
    rate_pct_per_year double, low_pct_per_year double, high_pct_per_year double,
    day_count integer, reference_days integer""",
)
LESSONS = lessons_table("degradation")
_DAYS = """
    select day_id, device_id, local_date(day_id) as local_date, is_measured, has_peers, capacity,
        nameplate_kwh, restored_kwh, offered_kwh, shaded_share, performance
    from work.device_states where $in_days order by plant_key(day_id), device_id, day_id
"""
# Dirt that is neither measured nor proved is not booked.
_SOILING = f"""
    with methods as (
        from work.soiling_methods where method = 'robust' or method = 'station' and is_chosen
        qualify method = max(method) over (partition by plant_id)
    ),
    fitted as (
        select day_id, soiling_ratio, method, status
        from {dated("soiling_daily")} join methods using (plant_id)
    )
    select plant_id, local_date(day_id) as local_date,
        case
            when station_ratio is not null then station_ratio
            when status = 'fitted' then soiling_ratio
            when status = 'no_soiling' then 1
        end as ratio
    from fitted full join intermediate.int_station_soiling using (day_id)
    join state.plants on plants.plant_key = plant_key(day_id)
    where list_contains($plants, plant_id) and ratio is not null
"""
_DRIFT = "from work.sensor_drift where list_contains($plants, plant_id)"


def update(group: Group) -> list[Outcome]:
    days = group.read(_DAYS)
    found = each_plant(group, LESSONS, _closed, days, *map(group.read_plants, (_SOILING, _DRIFT)))
    group.amend(LEVELS, [own.days for own in found])
    group.replace(RATES, [own.rates for own in found])
    return [Outcome() if len(own) else lacking("ac_power or energy_counter") for own in days]


def _closed(days: pd.DataFrame, soiling: pd.DataFrame, drifts: pd.DataFrame) -> SoundLevel:
    if days.empty:
        return SoundLevel(days, days)
    drift = SensorDrift(*drifts.iloc[0]) if len(drifts) else None
    return sound_level(days, soiling.set_index("local_date")["ratio"], drift)


ANALYSIS = Analysis(
    "expected_energy",
    "The rate of degradation, and each device's yield if it were healthy, clean and new.",
    reads=("device_shortfalls", "soiling_fit", "int_station_soiling"),
    tables=(LEVELS, RATES, LESSONS),
    update=update,
)
