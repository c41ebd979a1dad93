"""Tracker reliability, from the daily states."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.base import Analysis, Outcome, lacking
from dagster_project.analyses.trackers import obstacle
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.reliability import reliability_table

RELIABILITY = Table(
    "tracker_reliability",
    """plant_id varchar, device_id varchar, is_pooled boolean, state varchar, method varchar,
    status varchar, spell_count integer, censored_count integer, weibull_shape double,
    weibull_shape_low double, weibull_shape_high double, weibull_scale_days double,
    weibull_scale_low_days double, weibull_scale_high_days double, mean_days double,
    mean_low_days double, mean_high_days double, availability_pct double, undecided_pct double,
    recorded_days integer""",
)


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    days = connection.execute(
        "select device_id, local_date, state from work.tracker_days "
        "where plant_id = ? order by all",
        [stored.plant.id],
    ).df()
    if days.empty:
        return obstacle(connection, stored) or lacking("tracker days")
    table = reliability_table(days, pooled_id=PLANT_DEVICE)
    # The plant's own meter is already its pool.
    RELIABILITY.replace_plant(
        connection, stored, table[table["is_pooled"] | (table["device_id"] != PLANT_DEVICE)]
    )
    return Outcome()


ANALYSIS = Analysis(
    "reliability_fit",
    "Weibull laws of operating and repair times, and availability.",
    reads=("tracker_failures",),
    tables=(RELIABILITY,),
    update=update,
)
