"""Which inputs a plant has, for the analyses of several subjects."""

from collections.abc import Collection
from typing import Literal

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Outcome, lacking
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from dagster_project.spreadsheet import as_text
from dagster_project.store.connection import column
from dagster_project.store.plants import StoredPlant


def measured_signals(connection: Connection, stored: StoredPlant) -> set[str]:
    query = """
        select distinct signal from staging.stg_series semi join (
            from intermediate.int_series_daily where day_id between ? and ? and peak is not null
        ) using (series_id)
    """
    return set(column(connection, query, *stored.all_days))


def tracker_labels(plant: Plant, device_ids: Collection[str]) -> pd.DataFrame:
    """`line`, `device_id`, `local_date` and `label` of each row that gives a new state."""
    # `sunledger label` writes ids that a spreadsheet would run with a leading apostrophe.
    known = {as_text(name): name for name in device_ids} | {name: name for name in device_ids}
    if len(device_ids) == 1:
        known[PLANT_DEVICE] = next(iter(device_ids))
    rows = [
        (line, known.get(row.device_id, row.device_id), pd.Timestamp(row.date), row.state)
        for line, row in sorted((plant.logs.tracker_labels or {}).items())
        if row.state
    ]
    types = {"line": int, "device_id": str, "local_date": "datetime64[us]", "label": str}
    return pd.DataFrame(rows, columns=list(types)).astype(types).drop_duplicates(list(types)[1:])


def tracker_obstacle(
    connection: Connection, stored: StoredPlant, task: Literal["model", "states", "loss"] = "model"
) -> Outcome | None:
    """Why the task cannot be done for the plant's trackers, if it cannot."""
    mount = stored.plant.settings.mount
    if mount is None:
        return lacking("a mount in plant.yaml")
    if mount.type == "fixed":
        return Outcome("not_applicable", "The mount is fixed.")
    signals = measured_signals(connection, stored)
    has_angles = mount.type == "single_axis" and "tracker_angle" in signals
    if (task == "loss" and {"dhi", "dni"} <= signals) or (task != "loss" and has_angles):
        return None
    if task != "loss" and not signals & {"ac_power", "dc_power"}:
        return lacking("ac_power, dc_power or energy_counter")
    if not signals & {"ghi", "poa"}:
        return lacking("ghi, or poa from a pyranometer on a tracker")
    if task == "model" and "ghi" not in signals:
        return lacking("ghi, since a tilted sensor sticks together with its tracker")
    return None
