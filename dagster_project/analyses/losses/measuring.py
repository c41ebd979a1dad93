"""Running the ledger's detectors on some days of each plant."""

from typing import NamedTuple

import pandas as pd

from dagster_project.analyses.analysis import WARNING_COLUMNS
from dagster_project.analyses.lessons import each_plant, lessons_table
from dagster_project.analyses.losses.neighbours import DAILY_PLANE
from dagster_project.analyses.losses.records import History, read_histories, records
from dagster_project.settings.options import ledger_options, mount_of, site_of
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.losses.calibration import calibrated
from models_py.losses.daily_totals import daily_shortfalls
from models_py.losses.findings import Finding
from models_py.losses.shortfall import measure_shortfalls
from models_py.quality.warnings import DataWarning

# The states have single precision, so that the last bits of a sum do not pass for a change.
STATES = Table(
    "device_states",
    """day_id integer, device_id varchar, hours blob, hours_digest ubigint, metering varchar,
    is_measured boolean, has_peers boolean, is_snow boolean, is_curtailed boolean, strings float,
    capacity float, rating_kw float, derating_kw float, stopped_gain float, ceiling_kwh float,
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
LESSONS = lessons_table("shortfall")
DAILY_TOTALS = f"""
    select day_id, device_id, kind, local_date(day_id) as local_date,
        devices.energy_kwh, devices.dc_capacity_kw as dc_kw, is_capacity_assumed,
        devices.paired_kwh_m2 as poa_kwh_m2, temp_air_c, neighbour_kwh
    from intermediate.int_device_days as devices join intermediate.int_plant_days using (day_id)
    left join (from work.neighbour_hours where $in_days and plane_id = {DAILY_PLANE}) using (day_id)
    where $in_days and is_daily_total
    qualify dense_rank() over (partition by day_id order by detail_rank) = 1
    order by device_id, day_id
"""


class Found(NamedTuple):
    """A plant's rows of the first four tables. It has no `days` if it has no output."""

    days: pd.DataFrame
    faults: pd.DataFrame
    warnings: pd.DataFrame
    drift: pd.DataFrame


def measure(group: Group) -> list[Found]:
    given = group.plants, read_histories(group), group.read(DAILY_TOTALS)
    return each_plant(group, LESSONS, _measured, *given)


def digested(days: pd.DataFrame) -> pd.DataFrame:
    """With a digest of the `hours`, which spares reading them to see whether they have changed."""
    return days.assign(hours_digest=pd.util.hash_array(days["hours"].to_numpy(), categorize=False))


def _measured(stored: StoredPlant, history: History, totals: pd.DataFrame) -> Found:
    found, drifts, settings = [], [], stored.plant.settings
    for record, sky in records(stored, history):
        record, drift = calibrated(record, sky)
        drifts += [drift] if drift else []
        found.append(measure_shortfalls(record, sky))
    for _, own in totals.drop(columns="day_id").groupby("kind") if len(totals) else ():
        given = site_of(settings), mount_of(settings), ledger_options(settings)
        found.append(daily_shortfalls(own, *given, is_remote=settings.has_remote_irradiance))
    if not found:
        return Found(*[pd.DataFrame()] * 4)
    days = stacked(one.days for one in found)
    days["day_id"] = stored.day_zero + days["local_date"].to_numpy("datetime64[D]").astype(int)
    faults = [fault for one in found for fault in one.findings]
    warnings = sorted({warning for one in found for warning in one.warnings})
    return Found(
        digested(days),
        pd.DataFrame(faults, columns=Finding._fields),
        pd.DataFrame(warnings, columns=DataWarning._fields),
        pd.DataFrame(drifts[:1]),
    )
