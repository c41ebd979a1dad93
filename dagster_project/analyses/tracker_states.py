"""The published state of each power signal's trackers on each day."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.base import Analysis, Outcome
from dagster_project.analyses.trackers import LABEL_FREE_DAYS, obstacle
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table

TRACKER_DAYS = Table("tracker_days", LABEL_FREE_DAYS.columns + ", method varchar")


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := obstacle(connection, stored):
        return why_not
    days = connection.execute("from work.label_free_days where plant_id = ?", [stored.plant.id])
    TRACKER_DAYS.replace_plant(connection, stored, days.df().assign(method="label_free"))
    return Outcome()


ANALYSIS = Analysis(
    "tracker_failures",
    "Whether the trackers behind each power signal worked on each day, by the chosen method.",
    reads=("label_free_states",),
    tables=(TRACKER_DAYS,),
    update=update,
)
