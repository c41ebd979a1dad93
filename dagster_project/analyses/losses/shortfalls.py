"""Each device's shortfall against its reference, and the lasting faults behind it."""

import pandas as pd

from dagster_project.analyses.analysis import WARNING_COLUMNS, Analysis, Outcome, lacking
from dagster_project.analyses.cores import each
from dagster_project.analyses.losses.neighbours import DAILY_PLANE
from dagster_project.analyses.losses.records import History, read_histories, records
from dagster_project.settings.options import ledger_options, mount_of, site_of
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.losses.calibration import calibrated
from models_py.losses.daily_totals import daily_shortfalls
from models_py.losses.shortfall import measure_shortfalls
from models_py.quality.warnings import DataWarning

# The states have single precision, so that the last bits of a sum do not pass for a change.
STATES = Table(
    "device_states",
    """day_id integer, device_id varchar, hours blob, metering varchar, is_measured boolean,
    has_peers boolean, is_snow boolean, is_curtailed boolean, strings float, capacity float,
    rating_kw float, derating_kw float, stopped_gain float, ceiling_kwh float,
    nameplate_kwh double, restored_kwh double, offered_kwh double, performance double,
    shaded_share double, stuck_share double, capped_share double, peer_ratio double,
    smallest_own_step double, smallest_shared_step double, total_kwh double, poa_kwh_m2 double,
    is_down boolean""",
)
FAULTS = Table(
    "lasting_faults",
    """plant_id varchar, device_id varchar, cause varchar, opened_on date, last_seen_on date,
    closed_on date, day_count integer, finding varchar, loss_ids varchar[], depth double""",
)
WARNINGS = Table("reference_warnings", WARNING_COLUMNS)
DRIFT = Table(
    "sensor_drift",
    "plant_id varchar, rate_pct_per_year double, margin_pct_per_year double, compared_with varchar",
)
_DAILY_TOTALS = f"""
    select day_id, device_id, kind, local_date(day_id) as local_date,
        devices.energy_kwh, devices.dc_capacity_kw as dc_kw, is_capacity_assumed,
        devices.paired_kwh_m2 as poa_kwh_m2, temp_air_c, neighbour_kwh
    from intermediate.int_device_days as devices join intermediate.int_plant_days using (day_id)
    left join (from work.neighbour_hours where $in_days and plane_id = {DAILY_PLANE}) using (day_id)
    where $in_days and is_daily_total
    qualify dense_rank() over (partition by day_id order by detail_rank) = 1
    order by device_id, day_id
"""


def update(group: Group) -> list[Outcome]:
    found = each(_measured, group.plants, read_histories(group), group.read(_DAILY_TOTALS))
    group.replace_tables(ANALYSIS.tables, [one or [pd.DataFrame()] * 4 for one in found])
    return [Outcome() if one else lacking("ac_power or energy_counter") for one in found]


def _measured(stored: StoredPlant, history: History, totals: pd.DataFrame) -> list[pd.DataFrame]:
    """The rows of each table, or nothing for a plant without output."""
    found, drifts, settings = [], [], stored.plant.settings
    for record, sky in records(stored, history):
        record, drift = calibrated(record, sky)
        drifts += [drift] if drift else []
        found.append(measure_shortfalls(record, sky))
    for _, own in totals.drop(columns="day_id").groupby("kind") if len(totals) else ():
        given = site_of(settings), mount_of(settings), ledger_options(settings)
        found.append(daily_shortfalls(own, *given, is_remote=settings.has_remote_irradiance))
    if not found:
        return []
    days = stacked(one.days for one in found)
    days["day_id"] = stored.day_zero + (days["local_date"] - pd.Timestamp(0)).dt.days
    faults = pd.DataFrame(fault for one in found for fault in one.findings)
    warnings = sorted({warning for one in found for warning in one.warnings})
    return [
        days,
        faults,
        pd.DataFrame(warnings, columns=DataWarning._fields),
        pd.DataFrame(drifts[:1]),
    ]


ANALYSIS = Analysis(
    "device_shortfalls",
    "Each device's shortfall against its peers, the irradiance or its clear days, and its cause.",
    reads=(
        "device_sums",
        "neighbour_reference",
        "logger_corrections",
        "sensor_check",
        "int_units",
        "int_device_days",
        "int_plant_days",
        "int_dead_strings",
        "logged_angles",
        "stuck_angle_losses",
        "tracker_failures",
        "tracker_loss",
    ),
    tables=(STATES, FAULTS, WARNINGS, DRIFT),
    update=update,
)
