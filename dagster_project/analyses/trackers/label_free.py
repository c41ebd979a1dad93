"""The power model of each signal, and the state of its trackers on each day."""

import json
from dataclasses import asdict, replace
from functools import partial
from itertools import groupby

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.analyses.inputs import has_signal, tracker_obstacle
from dagster_project.analyses.side_by_side import side_by_side
from dagster_project.analyses.trackers.angles import logged_days
from dagster_project.analyses.trackers.power_signals import PowerSignal, power_signals
from dagster_project.analyses.trackers.references import informed_signals
from dagster_project.settings.options import mount_of, tracker_options
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.physics.mounts import Mount
from models_py.trackers import (
    PowerModel,
    TrackerOptions,
    classify_days,
    fit_power_models,
    with_logged_angles,
)
from models_py.trackers.options import SKY_BIN_MINUTES

POWER_MODELS = Table(
    "power_models",
    """plant_id varchar, device_id varchar, inverter varchar, status varchar, is_best boolean,
    day_count integer, sample_count integer, eta_pv double, k_t double, k double, eta double,
    p_min double, c0 double, c1 double, c2 double, rmse_kw double, bias_kw double,
    correlation double, std_ratio double, ss4 double, best_model varchar""",
)
LABEL_FREE_DAYS = Table(
    "label_free_days",
    """plant_id varchar, device_id varchar, local_date date, state varchar, reason varchar,
    stuck_angle_deg double, stuck_azimuth_deg double, stuck_pct double, second_angle_deg double,
    second_azimuth_deg double, second_pct double, stuck_from_s double, stuck_to_s double,
    valid_hours double, failure_log_odds double, tracking_misfit_pct double,
    stuck_misfit_pct double, contrast_pct double, is_inferred boolean""",
)
_INPUTS = (
    "int_tracker_signals",
    "int_measured",
    "int_weather",
    "int_plant_days",
    "plane_conditions",
)


def fit_models(connection: Connection, stored: StoredPlant) -> Outcome:
    mount, options = mount_of(stored.plant.settings), tracker_options(stored.plant.settings)
    if why_not := tracker_obstacle(connection, stored):
        return why_not
    assert mount
    signals = power_signals(connection, stored)
    main_signals = (next(own) for _, own in groupby(signals, key=lambda one: one.device_id))
    tables = side_by_side(partial(_models_of, one, mount, options) for one in main_signals)
    POWER_MODELS.replace_plant(connection, stored, stacked(tables))
    return Outcome()


def _models_of(signal: PowerSignal, mount: Mount, options: TrackerOptions) -> pd.DataFrame:
    fit = fit_power_models(
        signal.samples, mount, signal.ratings, interval_s=signal.interval_s, options=options
    )
    best = json.dumps(asdict(fit.best)) if fit.best else None
    return fit.table.assign(device_id=signal.device_id, best_model=best)


def classify(connection: Connection, stored: StoredPlant) -> Outcome:
    mount, options = mount_of(stored.plant.settings), tracker_options(stored.plant.settings)
    if why_not := tracker_obstacle(connection, stored, needs_ghi=False):
        return why_not
    assert mount
    if not has_signal(connection, stored, "ghi"):
        options = replace(options, bin_minutes=SKY_BIN_MINUTES)
    query = "select device_id, best_model from work.power_models where plant_id = ? and is_best"
    rows = connection.execute(query, [stored.plant.id]).fetchall()
    models = {device_id: PowerModel(**json.loads(model)) for device_id, model in rows}
    days = side_by_side(
        partial(_days_of, signal, mount, models.get(signal.device_id), options)
        for signal in informed_signals(connection, stored, mount, options)
    )
    from_power = stacked(days)
    angles = logged_days(connection, stored, from_power)
    states = with_logged_angles(from_power, angles, mount.tracker_count)
    LABEL_FREE_DAYS.replace_plant(connection, stored, states)
    return Outcome()


def _days_of(
    signal: PowerSignal, mount: Mount, model: PowerModel | None, options: TrackerOptions
) -> pd.DataFrame:
    return classify_days(
        signal.samples,
        mount,
        signal.ratings,
        interval_s=signal.interval_s,
        model=model,
        options=options,
    ).assign(device_id=signal.device_id)


POWER_MODEL = Analysis(
    "power_model",
    "Three models of power from irradiance for each power signal, fitted on healthy clear days.",
    reads=_INPUTS,
    tables=(POWER_MODELS,),
    update=fit_models,
)
LABEL_FREE = Analysis(
    "label_free_states",
    "Whether the trackers behind each power signal worked on each day, judged without labels.",
    reads=(*_INPUTS, "power_model", "logged_angles", "stuck_angle_losses"),
    tables=(LABEL_FREE_DAYS,),
    update=classify,
)
