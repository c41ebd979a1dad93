"""A plant's daily curves, as the moving-threshold method and its labelling see them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.trackers.power_signals import fleets, read_samples
from dagster_project.settings.options import mount_of, tracker_options
from dagster_project.store.plants import StoredPlant
from models_py.trackers.labelled import day_curves
from models_py.trackers.labelled.curves import DayCurves
from models_py.trackers.labelled.scores import STATES
from models_py.trackers.samples import day_numbers
from models_py.windows import YEAR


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
    wanted = stored.day_zero + day_numbers(days["local_date"])
    for fleet in fleets(connection, stored):
        day_ids = np.intersect1d(fleet.day_ids, wanted)
        for first in range(0, len(day_ids), YEAR):
            weather, devices = read_samples(connection, fleet, day_ids[first : first + YEAR])
            for name, ratings in fleet.ratings.items():
                own = days[days["device_id"] == name].set_index("local_date", drop=False)
                is_wanted = devices[name]["has"] & weather["local_date"].isin(own.index)
                samples = weather.assign(**devices[name])[is_wanted]
                if curves := day_curves(samples, mount, ratings, fleet.interval_s, options):
                    yield own.loc[curves.local_date].reset_index(drop=True), curves
