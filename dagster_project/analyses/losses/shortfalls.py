"""Each device's shortfall against its reference, and the lasting faults behind it.

A large plant with years of history is measured in two parts: its settled past once a month or when
that changes, and its recent months each morning. Any other plant is measured whole.
"""

import datetime as dt
from dataclasses import replace

import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.analyses.losses import measuring
from dagster_project.analyses.losses.measuring import DRIFT, FAULTS, STATES, WARNINGS, measure
from dagster_project.analyses.losses.records import DAY_QUERIES
from dagster_project.store.connection import transaction
from dagster_project.store.days import DayRange, date_of, day_id
from dagster_project.store.groups import Group
from dagster_project.store.tables import Table
from models_py.losses import long_record
from models_py.windows import SEASON, YEAR

PAST = Table("settled_pasts", "plant_id varchar, digest varchar, recent_from date")
PAST_FAULTS = Table("settled_faults", FAULTS.columns)
PAST_WARNINGS = Table("settled_warnings", WARNINGS.columns)
# Fewer days of devices than this are measured in a few seconds.
MANY_DEVICE_DAYS = 100_000

_LONG_RECORDS = f"""
    select plant_key(day_id), max(day_id) from work.device_day_sums
    semi join (from intermediate.int_units where $in_days and is_priced) using (day_id, device_id)
    where $in_days
    group by 1 having count(*) >= $many and count(distinct day_id) > {2 * YEAR + SEASON}
"""
_OVERLAP = f"""
    select day_id, device_id, is_measured, {", ".join(long_record.SCALES)}
    from work.device_states where $in_days
"""


def update(group: Group) -> list[Outcome]:
    last_days = dict(group.execute(_LONG_RECORDS, {"many": MANY_DEVICE_DAYS}).fetchall())
    without_output = set()
    if plants := [stored for stored in group.plants if stored.key not in last_days]:
        whole = Group.whole(group.connection, plants)
        found = measure(whole)
        whole.amend(STATES, [own.days for own in found])
        whole.replace_tables((FAULTS, WARNINGS, DRIFT), [own[1:] for own in found])
        for table in (PAST, PAST_FAULTS, PAST_WARNINGS):
            table.clear(group.connection, *plants)
        without_output = {one.key for one, own in zip(plants, found, strict=True) if own.days.empty}
    for stored in (one for one in group.plants if one.key in last_days):
        _update_in_parts(Group.whole(group.connection, [stored]), date_of(last_days[stored.key]))
    none = lacking("ac_power or energy_counter")
    return [none if one.key in without_output else Outcome() for one in group.plants]


def _update_in_parts(plant: Group, last: dt.date) -> None:
    joint, end = long_record.settled_dates(last)
    recent_from = _settle(plant, joint, end)
    (recent,) = measure(months := _from(plant, recent_from))
    (overlap,) = _before(months, joint).read(_OVERLAP)
    days = measuring.digested(long_record.on_scale(recent.days, overlap, joint))
    faults = long_record.joined_faults(_rows(plant, PAST_FAULTS), recent.faults, joint)
    warnings = long_record.joined_warnings(_rows(plant, PAST_WARNINGS), recent.warnings, joint)
    _from(plant, joint).amend(STATES, [days])
    plant.replace_tables((FAULTS, WARNINGS), [(faults, warnings)])


def _settle(plant: Group, joint: dt.date, end: dt.date) -> dt.date:
    """Bring the days before the `joint` up to date. Returns the first day of the recent months."""
    past = _before(plant, end)
    digest, kept = _digest(past, end), _rows(plant, PAST)
    is_stale = past.execute("from state.stale_days where $in_days limit 1").fetchall()
    if not is_stale and list(kept["digest"]) == [digest]:
        recent_from: dt.date = kept["recent_from"][0]
        return recent_from
    (found,) = measure(past)
    recent_from = long_record.recent_start(found.days, found.faults, joint)
    days = found.days[found.days["local_date"] < pd.Timestamp(joint)]
    mark = pd.DataFrame({"digest": [digest], "recent_from": [recent_from]})
    with transaction(plant.connection):
        tables = STATES, PAST_FAULTS, PAST_WARNINGS, DRIFT, PAST
        plant.replace_tables(tables, [(days, *found[1:], mark)])
    return recent_from


def _digest(past: Group, end: dt.date) -> str:
    """Of all that the past is measured from, but for what changes only with a stale day."""
    sums = [
        past.execute(f"select sum(hash(own)) from ({query}) as own").fetchall()
        for query in (*DAY_QUERIES, measuring.DAILY_TOTALS)
    ]
    washes = (past.plants[0].plant.logs.cleanings or {}).values()
    return repr((end, sums, [(one.date, one.end_date) for one in washes if one.date < end]))


def _rows(plant: Group, table: Table) -> pd.DataFrame:
    query = f"select * exclude (plant_id) from work.{table.name} where plant_id = ? order by all"
    rows = plant.connection.execute(query, [plant.plants[0].plant.id]).fetchall()
    return pd.DataFrame(rows, columns=table.column_names[1:])


def _from(plant: Group, first: dt.date) -> Group:
    return replace(plant, days=[DayRange(day_id(plant.plants[0].key, first), plant.bounds.last)])


def _before(plant: Group, end: dt.date) -> Group:
    return replace(plant, days=[DayRange(plant.bounds.first, day_id(plant.plants[0].key, end) - 1)])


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
    tables=(STATES, FAULTS, WARNINGS, DRIFT, measuring.LESSONS, PAST, PAST_FAULTS, PAST_WARNINGS),
    update=update,
)
