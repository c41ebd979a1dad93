"""Each device's shortfall against its reference, and the lasting faults behind it."""

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import DOUBT_COLUMNS, Analysis, Outcome, lacking
from dagster_project.analyses.losses.records import read_records
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.losses import measure_shortfalls
from models_py.losses.sensor import check_sensor, with_sound_light
from models_py.quality.doubts import Doubt

SHORTFALLS = Table(
    "device_shortfalls",
    """day_id integer, device_id varchar, reference varchar, is_measured boolean, is_snow boolean,
    actual_kwh double, curtailment double, outage double, snow double, derating double,
    clipping double, strings double, trackers double, capacity double, shading double,
    restored_kwh double, light_kwh double, peer_kwh double, peer_ratio double,
    performance double, capped_share double""",
)
FAULTS = Table(
    "lasting_faults",
    """plant_id varchar, device_id varchar, cause varchar, opened_on date, last_seen_on date,
    closed_on date, day_count integer, finding varchar, loss_ids varchar[]""",
)
DOUBTS = Table("reference_doubts", DOUBT_COLUMNS)
DRIFT = Table(
    "sensor_drift",
    "plant_id varchar, rate_pct_per_year double, margin_pct_per_year double, compared_with varchar",
)


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    found, drifts = [], []
    for record, sky in read_records(connection, stored):
        factors, drift = check_sensor(sky, record)
        drifts += [drift] if drift else []
        found.append(measure_shortfalls(with_sound_light(record, factors), sky))
    if not found:
        return lacking("ac_power or energy_counter")
    days = stacked(one.days for one in found)
    days["day_id"] = stored.day_zero + (days["local_date"] - pd.Timestamp(0)).dt.days
    SHORTFALLS.replace_days(connection, stored.all_days, days)
    FAULTS.replace_plant(connection, stored, pd.DataFrame(f for one in found for f in one.findings))
    doubts = sorted({doubt for one in found for doubt in one.doubts})
    DOUBTS.replace_plant(connection, stored, pd.DataFrame(doubts, columns=Doubt._fields))
    DRIFT.replace_plant(connection, stored, pd.DataFrame(drifts[:1]))
    return Outcome()


ANALYSIS = Analysis(
    "device_shortfalls",
    "What each device lacks against its peers, the light or its clear days, and why.",
    reads=(
        "device_sums",
        "logger_corrections",
        "int_units",
        "int_plant_days",
        "missing_strings",
        "logged_angles",
        "tracker_failures",
        "tracker_loss",
    ),
    tables=(SHORTFALLS, FAULTS, DOUBTS, DRIFT),
    update=update,
)
