"""Dirt, ageing and the expected energy of each device's day."""

import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.analyses.cores import each
from dagster_project.store.groups import Group, dated
from dagster_project.store.tables import Table
from models_py.losses import close_ledger
from models_py.losses.ledger import Ledger
from models_py.performance import SensorDrift

EXPECTATIONS = Table(
    "device_expectations",
    """day_id integer, device_id varchar, reference varchar, reference_days integer,
    curtailment double, outage double, snow double, derating double, clipping double,
    strings double, trackers double, capacity double, shading double, soiling double,
    stow double, degradation double, expected_kwh double, excess_kwh double""",
)
RATES = Table(
    "degradation_rates",
    """plant_id varchar, device_id varchar, status varchar, method varchar,
    rate_pct_per_year double, low_pct_per_year double, high_pct_per_year double,
    day_count integer""",
)
_DAYS = """
    select * exclude (
            peer_ratio, capped_share, smallest_own_step, smallest_shared_step, neighbour_kwh
        ),
        local_date(day_id) as local_date
    from work.device_shortfalls where $in_days order by plant_key(day_id), device_id, day_id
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
    found = each(_closed, days, group.read_plants(_SOILING), group.read_plants(_DRIFT))
    group.replace_tables(ANALYSIS.tables, found)
    return [Outcome() if len(own) else lacking("ac_power or energy_counter") for own in days]


def _closed(days: pd.DataFrame, soiling: pd.DataFrame, drifts: pd.DataFrame) -> Ledger:
    if days.empty:
        return Ledger(days, days)
    drift = SensorDrift(*drifts.iloc[0]) if len(drifts) else None
    return close_ledger(days, soiling.set_index("local_date")["ratio"], drift)


ANALYSIS = Analysis(
    "expected_energy",
    "The rate of degradation, and what each device would have made if sound, clean and new.",
    reads=("device_shortfalls", "soiling_fit", "int_station_soiling"),
    tables=(EXPECTATIONS, RATES),
    update=update,
)
