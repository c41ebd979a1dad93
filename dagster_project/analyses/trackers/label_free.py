"""The state of each signal's trackers on each day, and its latest power models."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, plant_by_plant
from dagster_project.analyses.cores import each
from dagster_project.analyses.inputs import measured_signals, tracker_obstacle
from dagster_project.analyses.trackers import reduction, states
from dagster_project.analyses.trackers.angle_logs import has_angles
from dagster_project.analyses.trackers.angles import signals_above
from dagster_project.analyses.trackers.power_signals import READS, fleets
from dagster_project.settings.options import mount_of, tracker_options
from dagster_project.settings.plant_folder import digest as digest_of
from dagster_project.store.connection import column, transaction
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Ints
from models_py.trackers.label_free.classify import day_states
from models_py.trackers.label_free.peers import MIN_SIGNALS, common_stuck_days
from models_py.trackers.label_free.periods import searched_parts
from models_py.trackers.label_free.planes import Setup
from models_py.trackers.label_free.reduced_days import ReducedDays
from models_py.trackers.options import SKY_BIN_MINUTES
from models_py.trackers.positions import stuck_positions
from models_py.trackers.samples import day_numbers

POWER_MODELS = Table("power_models", f"plant_id varchar, {reduction.MODEL_COLUMNS}")
# What power alone shows, under a digest of the days that its search saw.
POWER_STATES = Table("power_states", f"digest varchar, {states.LABEL_FREE_DAYS.columns}")
_BY_DIGEST = (POWER_STATES, *reduction.TABLES)
_FORGET_STALE = """
    delete from work.reduced_tracker_days
    where day_id between ? and ? and day_id in (from state.stale_days)
"""
# A day that has passed to a later period has its old rows under a digest still in use.
_REDUCED = """
    select device_id, local_date(day_id) as local_date, figures, pairs
    from work.reduced_tracker_days
    semi join (select unnest($days) as day_id, unnest($digests) as digest) using (day_id, digest)
    where day_id between $days[1] and $days[-1]
"""
_OF_DIGESTS = "from work.power_states where plant_id = ? and list_contains(?, digest)"
_OF_DEVICES = f"""
    select * exclude (digest) from work.power_states
    where plant_id = $plant and device_id != '{reduction.PEERS}'
"""
_LATEST_MODELS = """
    select * from work.period_power_models where plant_id = ?
    qualify dense_rank() over (
        partition by device_id order by status != 'fitted', window_end desc, day_count desc, digest
    ) = 1
"""


def classify(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, "states"):
        return why_not
    _update_power_states(connection, stored)
    states.copy_days(connection, states.LABEL_FREE_DAYS, _OF_DEVICES, plant=stored.plant.id)
    if has_angles(stored.plant):
        query = "select distinct device_id from work.label_free_days where plant_id = ?"
        metered = column(connection, query, stored.plant.id)
        states.apply_stow(connection, stored)
        states.apply_angles(connection, stored, signals_above(connection, stored, metered))
    return Outcome()


def _update_power_states(connection: Connection, stored: StoredPlant) -> None:
    settings, has_ghi = stored.plant.settings, "ghi" in measured_signals(connection, stored)
    mount, options = mount_of(settings), tracker_options(settings)
    assert mount
    if not has_ghi:
        options = replace(options, bin_minutes=SKY_BIN_MINUTES)
    positions = stuck_positions(mount, np.array([180.0 if settings.latitude >= 0 else 0.0]))
    connection.execute(_FORGET_STALE, stored.all_days)
    in_use: list[str] = []
    for fleet in fleets(connection, stored):
        setup = Setup(mount, positions, fleet.interval_s, options)
        days = reduction.FleetDays(connection, stored, fleet, setup, has_ghi)
        unsound = np.empty(0, dtype=np.int64)
        if len(fleet.ratings) >= MIN_SIGNALS:
            in_use += (digests := _search(days, None))
            common = connection.execute(_OF_DIGESTS, [stored.plant.id, digests]).df()
            unsound = stored.day_zero + day_numbers(common_stuck_days(common))
        in_use += _search(days, unsound)
    with transaction(connection):
        for table in _BY_DIGEST:
            unused = "plant_id = ? and digest not in (select unnest(?::varchar[]))"
            connection.execute(
                f"delete from work.{table.name} where {unused}", [stored.plant.id, in_use]
            )


def _search(fleet: reduction.FleetDays, unsound: Ints | None) -> list[str]:
    """Find the states of each part that sees a changed day, and return all digests in use."""
    connection, plant_id, days = fleet.connection, fleet.stored.plant.id, fleet.reduce(unsound)
    query = "select distinct digest from work.power_states where plant_id = ?"
    held, (periods, calibrations) = column(connection, query, plant_id), days["digest"].factorize()
    in_use = list(calibrations)
    for judged, context in searched_parts(periods, len(fleet.fleet.ratings)):
        own, seen = days[judged], days[context]
        basis = {"days": seen["day_id"].tolist(), "digests": seen["digest"].tolist()}
        digest = digest_of(repr((judged, basis)))[:24]
        in_use.append(digest)
        if digest in held and not seen["are_new"].any():
            continue
        signals = ReducedDays.unpacked(connection.execute(_REDUCED, basis).df())
        dates = pd.to_datetime(own["day_id"] - fleet.stored.day_zero, unit="D").to_numpy()
        searched = each(partial(day_states, setup=fleet.setup), signals.values())
        rows = stacked(
            one[one["local_date"].isin(dates)].assign(device_id=name)
            for name, one in zip(signals, searched, strict=True)
        )
        with transaction(connection):
            connection.execute(f"delete {_OF_DIGESTS}", [plant_id, [digest]])
            POWER_STATES.append(connection, rows.assign(plant_id=plant_id, digest=digest))
    return in_use


def choose_models(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored):
        return why_not
    latest = connection.execute(_LATEST_MODELS, [stored.plant.id]).df()
    POWER_MODELS.replace_plant(connection, stored, latest)
    return Outcome()


LABEL_FREE = Analysis(
    "label_free_states",
    "Whether the trackers behind each power signal worked on each day, judged without labels.",
    reads=(*READS, "logged_angles", "tracker_stow", "stuck_angle_losses"),
    tables=(states.LABEL_FREE_DAYS, *_BY_DIGEST),
    update=plant_by_plant(classify),
)
POWER_MODEL = Analysis(
    "power_model",
    "Three models of power from irradiance for each power signal, from its latest clear days.",
    reads=("label_free_states", "stg_series", "int_series_daily"),
    tables=(POWER_MODELS,),
    update=plant_by_plant(choose_models),
)
