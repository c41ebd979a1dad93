"""The published state of each power signal's trackers on each day."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, log, plant_by_plant
from dagster_project.analyses.inputs import tracker_obstacle
from dagster_project.analyses.trackers.label_free import LABEL_FREE_DAYS
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.trackers.labelled.verdicts import with_verdicts

TRACKER_DAYS = Table("tracker_days", LABEL_FREE_DAYS.columns + ", method varchar")


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, needs_ghi=False):
        return why_not
    plant, method = stored.plant, stored.plant.settings.trackers.method
    query = "select *, 'label_free' as method from work.label_free_days where plant_id = ?"
    message = None
    if method != "label_free":
        verdicts = connection.execute(
            "from work.threshold_days where plant_id = ?", [plant.id]
        ).df()
        if len(verdicts):
            days = with_verdicts(connection.execute(query, [plant.id]).df(), verdicts, method)
            TRACKER_DAYS.replace_plant(connection, stored, days)
            return Outcome()
        message = (
            f"The states are those of label_free, because {method} is not calibrated. "
            "See threshold_calibration in analysis_status."
        )
        log.warning("%s: %s", plant.id, message)
    TRACKER_DAYS.clear(connection, stored)
    connection.execute(f"insert into work.tracker_days by name {query}", [plant.id])
    return Outcome("ok", message)


ANALYSIS = Analysis(
    "tracker_failures",
    "Whether the trackers behind each power signal worked on each day, by the chosen method.",
    reads=("label_free_states", "threshold_calibration", "stg_series", "int_series_daily"),
    tables=(TRACKER_DAYS,),
    update=plant_by_plant(update),
)
