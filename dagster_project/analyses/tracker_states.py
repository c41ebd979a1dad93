"""The published state of each power signal's trackers on each day."""

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.base import Analysis, Outcome, log
from dagster_project.analyses.tracker_labels import KEY
from dagster_project.analyses.trackers import LABEL_FREE_DAYS, obstacle
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.threshold import LEARNED

TRACKER_DAYS = Table("tracker_days", LABEL_FREE_DAYS.columns + ", method varchar")
_REASONS = {
    "working": "like the days labelled working",
    "failure": "like the days labelled failure",
    "undefined": "unlike the days on which the labels tell working from failure",
}
_NO_CURVES = "too little usable output to compute the features"


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := obstacle(connection, stored, needs_ghi=False):
        return why_not
    plant, method = stored.plant, stored.plant.settings.trackers.method
    days = connection.execute("from work.label_free_days where plant_id = ?", [plant.id]).df()
    days, message = days.assign(method="label_free"), None
    if method != "label_free":
        verdicts = connection.execute(
            "from work.threshold_days where plant_id = ?", [plant.id]
        ).df()
        if len(verdicts):
            days = with_verdicts(days, verdicts, method)
        else:
            message = (
                f"The states are those of label_free, because {method} is not calibrated. "
                "See threshold_calibration in analysis_status."
            )
            log.warning("%s: %s", plant.id, message)
    TRACKER_DAYS.replace_plant(connection, stored, days)
    return Outcome("ok", message)


def with_verdicts(days: pd.DataFrame, verdicts: pd.DataFrame, method: str) -> pd.DataFrame:
    """The label-free table with a calibrated method's states, on the days that it judged."""
    verdicts = days[KEY].merge(verdicts, on=KEY, how="left").set_axis(days.index)
    state = verdicts["learned_state" if method == LEARNED else "state"].fillna(days["state"])
    is_changed = state != days["state"]
    reason = state.map(_REASONS).mask(verdicts["gate_value"].isna(), _NO_CURVES)
    # Where the methods agree on a failure, the label-free account of it stands.
    stuck = {
        name: days[name].mask(is_changed, verdicts.get(name)).where(state == "failure")
        for name in days
        if name.startswith("stuck_") and "misfit" not in name
    }
    is_judged = verdicts["state"].notna()
    return days.assign(
        state=state,
        reason=reason.where(is_judged, days["reason"]),
        method=method,
        is_inferred=days["is_inferred"].astype("boolean") & ~is_judged,
        **stuck,
    )


ANALYSIS = Analysis(
    "tracker_failures",
    "Whether the trackers behind each power signal worked on each day, by the chosen method.",
    reads=("label_free_states", "threshold_calibration"),
    tables=(TRACKER_DAYS,),
    update=update,
)
