"""The state of each signal's trackers on each day, and its latest power models."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, plant_by_plant
from dagster_project.analyses.inputs import tracker_obstacle
from dagster_project.analyses.trackers import overruling, reduction
from dagster_project.analyses.trackers.angle_logs import has_angles
from dagster_project.analyses.trackers.angles import signals_above
from dagster_project.analyses.trackers.power_signals import READS
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table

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


def classify(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, "states"):
        return why_not
    days = reduction.states_from_power(connection, stored)
    LABEL_FREE_DAYS.replace_plant(connection, stored, days)
    if has_angles(stored.plant):
        overruling.apply_stow(connection, stored)
        overruling.apply_angles(connection, stored, signals_above(connection, stored, days))
    return Outcome()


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
