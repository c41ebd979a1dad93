"""A plant's daily curves, as the moving-threshold method and its labelling see them."""

from collections.abc import Iterator

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.trackers.power_signals import power_signals
from dagster_project.settings.options import mount_of, tracker_options
from dagster_project.store.plants import StoredPlant
from models_py.trackers.labelled import day_curves
from models_py.trackers.labelled.curves import DayCurves
from models_py.trackers.labelled.scores import STATES


def label_free_days(connection: Connection, stored: StoredPlant) -> pd.DataFrame:
    """Each signal's days. One `is_open` unless it is missing_data, stow or curtailed."""
    return connection.execute(
        "select device_id, local_date, state as label_free_state, "
        "list_contains(?, state) as is_open "
        "from work.label_free_days where plant_id = ? order by local_date, device_id",
        [STATES, stored.plant.id],
    ).df()


def curves_of(
    connection: Connection, stored: StoredPlant, days: pd.DataFrame
) -> Iterator[tuple[pd.DataFrame, DayCurves]]:
    """Signal by signal, the rows of `days` that have curves, and those curves."""
    settings = stored.plant.settings
    mount, options = mount_of(settings), tracker_options(settings)
    assert mount
    for signal in power_signals(connection, stored):
        own = days[days["device_id"] == signal.device_id].set_index("local_date", drop=False)
        samples = signal.samples[signal.samples["local_date"].isin(own.index)]
        if curves := day_curves(samples, mount, signal.ratings, signal.interval_s, options):
            yield own.loc[curves.local_date].reset_index(drop=True), curves
