"""The state of each signal's trackers on each day, and its latest power models."""

from dataclasses import replace

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, plant_by_plant
from dagster_project.analyses.inputs import has_signal, tracker_obstacle
from dagster_project.analyses.trackers import reduction
from dagster_project.analyses.trackers.angles import logged_days
from dagster_project.analyses.trackers.power_signals import READS, fleets
from dagster_project.settings.options import mount_of, tracker_options
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.trackers.angles import with_logged_angles
from models_py.trackers.label_free.fleet import Setup
from models_py.trackers.options import SKY_BIN_MINUTES
from models_py.trackers.positions import stuck_positions

POWER_MODELS = Table("power_models", f"plant_id varchar, {reduction.MODEL_COLUMNS}")
LABEL_FREE_DAYS = Table(
    "label_free_days",
    """plant_id varchar, device_id varchar, local_date date, state varchar, reason varchar,
    stuck_angle_deg double, stuck_azimuth_deg double, stuck_pct double, second_angle_deg double,
    second_azimuth_deg double, second_pct double, stuck_from_s double, stuck_to_s double,
    valid_hours double, failure_log_odds double, tracking_misfit_pct double,
    stuck_misfit_pct double, contrast_pct double, is_inferred boolean""",
)
_LATEST_MODELS = """
    select * from work.period_power_models where plant_id = ?
    qualify dense_rank() over (
        partition by device_id order by status != 'fitted', window_end desc, day_count desc, digest
    ) = 1
"""
_STOWED = """
    select device_id, local_date(day_id) as local_date,
        device_id = 'plant' and max(share) > 0.5 as is_general
    from work.stow_spans where day_id between ? and ? group by device_id, day_id
"""


def classify(connection: Connection, stored: StoredPlant) -> Outcome:
    settings = stored.plant.settings
    mount, options = mount_of(settings), tracker_options(settings)
    if why_not := tracker_obstacle(connection, stored, needs_ghi=False):
        return why_not
    assert mount
    if not (has_ghi := has_signal(connection, stored, "ghi")):
        options = replace(options, bin_minutes=SKY_BIN_MINUTES)
    noon_azimuth = np.array([180.0 if settings.latitude >= 0 else 0.0])
    positions = stuck_positions(mount, noon_azimuth)
    reduction.forget_stale_days(connection, stored)
    states, digests = [], []
    for fleet in fleets(connection, stored):
        setup = Setup(mount, positions, fleet.interval_s, options, fits_models=has_ghi)
        days = reduction.FleetDays(connection, stored, fleet, setup)
        states.append(days.states())
        digests += days.digests
    reduction.forget_all_but(connection, stored, digests)
    from_power = _without_stow(connection, stored, stacked(states))
    angles = logged_days(connection, stored, from_power)
    joined = with_logged_angles(from_power, angles, mount.tracker_count)
    LABEL_FREE_DAYS.replace_plant(connection, stored, joined)
    return Outcome()


def _without_stow(connection: Connection, stored: StoredPlant, days: pd.DataFrame) -> pd.DataFrame:
    """A stow looks like stuck trackers in the power, and hides those that are."""
    stowed = connection.execute(_STOWED, stored.all_days).df()
    if days.empty or stowed.empty:
        return days
    keys = ["device_id", "local_date"]
    is_stowed = pd.MultiIndex.from_frame(days[keys]).isin(pd.MultiIndex.from_frame(stowed[keys]))
    is_stowed |= days["local_date"].isin(stowed.loc[stowed["is_general"], "local_date"])
    is_stowed &= days["state"] != "working"
    pose = [name for name in days if name.startswith(("stuck_", "second_"))]
    days.loc[is_stowed, pose] = np.nan
    days.loc[is_stowed, ["state", "reason", "is_inferred"]] = (
        "stow",
        "the trackers were stowed",
        False,
    )
    return days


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
    tables=(LABEL_FREE_DAYS, *reduction.TABLES),
    update=plant_by_plant(classify),
)
POWER_MODEL = Analysis(
    "power_model",
    "Three models of power from irradiance for each power signal, from its latest clear days.",
    reads=("label_free_states", "stg_series", "int_series_daily"),
    tables=(POWER_MODELS,),
    update=plant_by_plant(choose_models),
)
