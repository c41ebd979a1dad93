"""The published state of each power signal's trackers on each day."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, log, plant_by_plant
from dagster_project.analyses.inputs import tracker_obstacle
from dagster_project.analyses.trackers.label_free import LABEL_FREE_DAYS
from dagster_project.analyses.trackers.overruling import apply_calibrated
from dagster_project.store.connection import scalar
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table

TRACKER_DAYS = Table("tracker_days", LABEL_FREE_DAYS.columns + ", method varchar")
_NEW = "select *, $method as method from work.label_free_days where plant_id = $plant"
_OLD = "from work.tracker_days where plant_id = $plant"
# Most days are as they were, and writing takes longer than comparing.
_COPY = (
    f"""delete from work.tracker_days where plant_id = $plant
    and local_date in (select local_date from ({_OLD} except {_NEW}))""",
    f"insert into work.tracker_days {_NEW} except {_OLD}",
)


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, "states"):
        return why_not
    plant, method, message = stored.plant, stored.plant.settings.trackers.method, None
    calibrated = "select 1 from work.threshold_days where plant_id = ? limit 1"
    if method != "label_free" and not scalar(connection, calibrated, plant.id):
        message = (
            f"The states are those of label_free, because {method} is not calibrated. "
            "See threshold_calibration in analysis_status."
        )
        log.warning("%s: %s", plant.id, message)
        method = "label_free"
    for statement in _COPY:
        connection.execute(statement, {"plant": plant.id, "method": method})
    if method != "label_free":
        apply_calibrated(connection, stored, method)
    return Outcome("ok", message)


ANALYSIS = Analysis(
    "tracker_failures",
    "Whether the trackers behind each power signal worked on each day, by the chosen method.",
    reads=("label_free_states", "threshold_calibration", "stg_series", "int_series_daily"),
    tables=(TRACKER_DAYS,),
    update=plant_by_plant(update),
)
