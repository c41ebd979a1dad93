"""Each device's shortfall against its reference, and the lasting faults behind it."""

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import DOUBT_COLUMNS, Analysis, Outcome, lacking
from dagster_project.analyses.cores import apart
from dagster_project.analyses.losses.records import read_records
from dagster_project.settings.options import mount_of, site_of
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.losses import Record, measure_shortfalls
from models_py.losses.daily_totals import daily_shortfalls
from models_py.losses.sensor import check_sensor, with_sound_light
from models_py.losses.shortfall import Shortfalls
from models_py.performance import SensorDrift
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
_DAILY_TOTALS = """
    select device_id, kind, date '1970-01-01' + day_id % 100000 as local_date, devices.energy_kwh,
        coalesce(devices.dc_capacity_kw, 1) as dc_kw, devices.paired_kwh_m2 as poa_kwh_m2,
        temp_air_c
    from intermediate.int_device_days as devices join intermediate.int_plant_days using (day_id)
    where day_id between ? and ? and is_daily_total
    qualify dense_rank() over (partition by day_id order by detail_rank) = 1
    order by device_id, day_id
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    found, drifts = [], []
    for record, sky in read_records(connection, stored):
        shortfalls, drift = apart(_measured, record, sky)
        drifts += [drift] if drift else []
        found.append(shortfalls)
    totals = connection.execute(_DAILY_TOTALS, stored.all_days).df()
    settings = stored.plant.settings
    for _, own in totals.groupby("kind"):
        found.append(daily_shortfalls(own, site_of(settings), mount_of(settings)))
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


def _measured(record: Record, sky: pd.DataFrame) -> tuple[Shortfalls, SensorDrift | None]:
    factors, drift = check_sensor(sky, record)
    return measure_shortfalls(with_sound_light(record, factors), sky), drift


ANALYSIS = Analysis(
    "device_shortfalls",
    "What each device lacks against its peers, the light or its clear days, and why.",
    reads=(
        "device_sums",
        "logger_corrections",
        "int_units",
        "int_device_days",
        "int_plant_days",
        "missing_strings",
        "logged_angles",
        "tracker_failures",
        "tracker_loss",
    ),
    tables=(SHORTFALLS, FAULTS, DOUBTS, DRIFT),
    update=update,
)
