"""Calibrating the moving-threshold method on a plant's labels, and judging every day with it."""

import hashlib

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, lacking, log, plant_by_plant
from dagster_project.analyses.inputs import tracker_obstacle
from dagster_project.analyses.trackers.labelled_curves import curves_of, label_free_days
from dagster_project.analyses.trackers.labels import FILE, KEY, LabelError, filled_labels, left_out
from dagster_project.analyses.trackers.power_signals import READS
from dagster_project.store.connection import scalar, transaction
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.trackers.labelled import calibrate
from models_py.trackers.labelled.calibration import MIN_STATE_DATES, TooFewLabelsError
from models_py.trackers.labelled.choice import Pair, Rule
from models_py.trackers.labelled.curve_features import tsfresh_version
from models_py.trackers.labelled.curves import DayCurves
from models_py.trackers.labelled.features import all_features, named_features
from models_py.trackers.labelled.neighbours import nearest_neighbours
from models_py.trackers.labelled.scores import STATES

FEATURES = Table(
    "threshold_features",
    """plant_id varchar, task varchar, feature varchar, direction varchar, threshold double,
    f1 double, auc double, f1_rank integer, is_shortlisted boolean, is_chosen boolean,
    applied_threshold double""",
)
ROC = Table(
    "threshold_roc",
    """plant_id varchar, task varchar, feature varchar, point integer, threshold double,
    false_positive_rate double, true_positive_rate double""",
)
PAIRS = Table(
    "threshold_pairs",
    """plant_id varchar, mrpa_rank integer, gate_feature varchar, gate_direction varchar,
    gate_threshold double, failure_feature varchar, failure_direction varchar,
    failure_threshold double, calibration_f1 double, calibration_accuracy double,
    calibration_rank integer, validation_f1 double, validation_accuracy double,
    validation_rank integer, mrpa double""",
)
SCORES = Table(
    "threshold_scores",
    """plant_id varchar, method varchar, period varchar, day_count integer, macro_f1 double,
    accuracy double, accuracy_low double, accuracy_high double""",
)
CONFUSION = Table(
    "threshold_confusion",
    """plant_id varchar, method varchar, period varchar, label varchar, state varchar,
    day_count integer""",
)
# The labelled days of the stored calibration, and a digest of all that it was made from.
CALIBRATED = Table(
    "threshold_labels",
    """plant_id varchar, device_id varchar, local_date date, period varchar,
    held_out_state varchar, digest varchar""",
)
DAYS = Table(
    "threshold_days",
    """plant_id varchar, device_id varchar, local_date date, state varchar, learned_state varchar,
    label_free_state varchar, gate_value double, failure_value double, label varchar,
    period varchar, held_out_state varchar, stuck_angle_deg double, stuck_azimuth_deg double,
    stuck_pct double""",
)
_CHOSEN = """
    select task, feature, direction, applied_threshold from work.threshold_features
    where plant_id = ? and is_chosen
"""
_MEASURED = """
    select device_id, local_date, gate_value, failure_value, stuck_angle_deg, stuck_azimuth_deg,
        stuck_pct
    from work.threshold_days where plant_id = ? and local_date not in (
        select local_date(day_id) from state.stale_days where day_id between ? and ?
    )
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored):
        return why_not
    plant = stored.plant
    if not any(row.state for row in (plant.logs.tracker_labels or {}).values()):
        return lacking(f"states in {plant.shown(FILE)}; `sunledger label` exports days to label")
    if plant.settings.trackers.features == "tsfresh" and not tsfresh_version():
        return Outcome(
            "error",
            f"{plant.shown('plant.yaml')} sets trackers.features to tsfresh, which is not "
            "installed. Install Sunledger with its extra [tsfresh], or remove the setting.",
        )
    days = label_free_days(connection, stored)
    if days.empty:
        return lacking("tracker days")
    try:
        labels = filled_labels(plant, set(days["device_id"]))
    except LabelError as error:
        return Outcome("error", str(error))
    outcome = _update_from(connection, stored, days, labels)
    if outcome.message:
        log.warning("Tracker labels of %s: %s", plant.id, outcome.message)
    return outcome


def _update_from(
    connection: Connection, stored: StoredPlant, days: pd.DataFrame, labels: pd.DataFrame
) -> Outcome:
    plant, labels = stored.plant, labels.merge(days, on=KEY, how="left")
    is_open = labels["is_open"].eq(True)
    parts = list(curves_of(connection, stored, labels[is_open]))
    usable = stacked(rows for rows, _ in parts) if parts else labels[:0]
    reasons = {
        "the plant has no data for that device and date": labels["is_open"].isna(),
        "the day is missing_data, stow or curtailed": labels["is_open"].eq(False),
        "the day has too little usable output": is_open & ~labels["line"].isin(usable["line"]),
    }
    notes = [note for why, rows in reasons.items() for note in left_out(plant, labels[rows], why)]
    if not parts:
        needs = f"Needs labels in {plant.shown(FILE)} for days that can be judged."
        return Outcome("missing_input", " ".join([needs, *notes]))
    try:
        _calibrate(connection, stored, usable, DayCurves.joined([c for _, c in parts]))
    except TooFewLabelsError as error:
        needs = f"Needs, in {plant.shown(FILE)}, {error}. `sunledger label` exports more days."
        return Outcome("missing_input", " ".join([needs, *notes]))
    query = "from work.threshold_labels where plant_id = ?"
    calibrated = connection.execute(query, [plant.id]).df()
    usable = usable.merge(calibrated, on=KEY)
    too_few = f"a gate needs undefined on {MIN_STATE_DATES} dates"
    notes += left_out(plant, usable[usable["period"].isna()], too_few)
    days = days[days["is_open"]].merge(labels[[*KEY, "label"]], on=KEY, how="left")
    days = days.merge(calibrated, on=KEY, how="left")
    DAYS.replace_plant(connection, stored, _judged(connection, stored, days))
    return Outcome("ok", " ".join(notes) or None)


def _calibrate(
    connection: Connection, stored: StoredPlant, labels: pd.DataFrame, curves: DayCurves
) -> None:
    """Search all features, unless the stored calibration was made from these very inputs."""
    catalogue = stored.plant.settings.trackers.features
    library = tsfresh_version() if catalogue == "tsfresh" else None
    given = repr((catalogue, library, list(labels["device_id"]), list(labels["label"])))
    arrays = b"".join(one.tobytes() for one in curves.arrays())
    digest = hashlib.sha256(given.encode() + arrays).hexdigest()
    query = "select any_value(digest) from work.threshold_labels where plant_id = ?"
    if scalar(connection, query, stored.plant.id) == digest:
        return
    log.info("Calibrating on %d labelled days of %s", len(labels), stored.plant.id)
    features = all_features(curves, catalogue)
    found = calibrate(features, list(labels["label"]), curves.local_date)
    contents = {
        FEATURES: found.rules,
        ROC: found.roc,
        PAIRS: found.pairs,
        SCORES: found.scores,
        CONFUSION: found.confusion,
        CALIBRATED: labels[KEY].join(found.days).assign(digest=digest),
        DAYS: pd.DataFrame(),
    }
    with transaction(connection):
        for table, frame in contents.items():
            table.replace_plant(connection, stored, frame)


def _judged(connection: Connection, stored: StoredPlant, days: pd.DataFrame) -> pd.DataFrame:
    """The days with both methods' states. Only the chosen features of new days are computed."""
    rules = connection.execute(_CHOSEN, [stored.plant.id]).fetchall()
    pair = Pair(**{task: Rule(*rule) for task, *rule in rules})
    measured = [connection.execute(_MEASURED, [stored.plant.id, *stored.all_days]).df()]
    is_new = ~days.set_index(KEY).index.isin(measured[0].set_index(KEY).index)
    for rows, curves in curves_of(connection, stored, days[is_new]):
        found = named_features(curves, pair.features)
        measured.append(
            rows[KEY].assign(
                gate_value=found[pair.gate.feature],
                failure_value=found[pair.failure.feature],
                stuck_angle_deg=curves.stuck_angle_deg,
                stuck_azimuth_deg=curves.stuck_azimuth_deg,
                stuck_pct=100 * curves.stuck_share,
            )
        )
    days = days.merge(stacked(measured), on=KEY, how="left")
    days[pair.gate.feature], days[pair.failure.feature] = days["gate_value"], days["failure_value"]
    known = days.dropna(subset=["period", *pair.features])
    learned = nearest_neighbours(pair, known, known["label"].map(STATES.index).to_numpy(), days)
    days["state"], days["learned_state"] = np.take(STATES, [pair.classify(days), learned])
    return days


ANALYSIS = Analysis(
    "threshold_calibration",
    "Thresholds on daily features, chosen with tracker_labels.csv, and the states that they give.",
    reads=(*READS, "label_free_states"),
    tables=(FEATURES, ROC, PAIRS, SCORES, CONFUSION, CALIBRATED, DAYS),
    update=plant_by_plant(update),
)
