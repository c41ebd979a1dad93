"""Dirt, ageing and the expected energy of each device's day."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.analyses.cores import apart
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.losses import close_ledger
from models_py.performance import SensorDrift

EXPECTATIONS = Table(
    "device_expectations",
    """day_id integer, device_id varchar, reference varchar, reference_days integer,
    capacity double, shading double, soiling double, degradation double, expected_kwh double""",
)
RATES = Table(
    "degradation_rates",
    """plant_id varchar, device_id varchar, status varchar, method varchar,
    rate_pct_per_year double, low_pct_per_year double, high_pct_per_year double,
    day_count integer""",
)
_DAYS = """
    select *, date '1970-01-01' + day_id % 100000 as local_date from work.device_shortfalls
    where day_id between ? and ? order by device_id, day_id
"""
# Dirt that is not proved is not booked.
_SOILING = """
    select local_date, if(status = 'fitted', soiling_ratio, 1) as ratio
    from work.soiling_daily join work.soiling_methods using (plant_id)
    where plant_id = ? and method = 'robust' and status in ('fitted', 'no_soiling')
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    days = connection.execute(_DAYS, stored.all_days).df()
    if days.empty:
        return lacking("ac_power or energy_counter")
    key = [stored.plant.id]
    soiling = connection.execute(_SOILING, key).df().set_index("local_date")["ratio"]
    query = "select * exclude (plant_id) from work.sensor_drift where plant_id = ?"
    drift = connection.execute(query, key).fetchone()
    ledger = apart(close_ledger, days, soiling, SensorDrift(*drift) if drift else None)
    EXPECTATIONS.replace_days(connection, stored.all_days, ledger.days)
    RATES.replace_plant(connection, stored, ledger.rates)
    return Outcome()


ANALYSIS = Analysis(
    "expected_energy",
    "The rate of degradation, and what each device would have made if sound, clean and new.",
    reads=("device_shortfalls", "soiling_fit"),
    tables=(EXPECTATIONS, RATES),
    update=update,
)
