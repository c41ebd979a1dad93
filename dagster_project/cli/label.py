"""`sunledger label`."""

import csv
import itertools
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.inputs import tracker_obstacle
from dagster_project.analyses.trackers.labelled_curves import curves_of, label_free_days
from dagster_project.analyses.trackers.labels import FILE, KEY, LabelError, filled_labels
from dagster_project.cli.console import say
from dagster_project.cli.label_page import day_figure, label_page
from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.settings.plant_folder import Plant
from dagster_project.spreadsheet import as_text
from dagster_project.store.build_id import results_id
from dagster_project.store.connection import has_table, open_store, run_lock, scalar
from dagster_project.store.plants import StoredPlant, stored_plants
from dagster_project.store.tables import stacked
from dagster_project.workspace import Workspace
from models_py.trackers.labelled.days_to_label import kinds_of_day, worth_labelling

_ANALYSED = "select count(*) from work.analysis_status where plant_id = ?"


class _NothingToLabelError(Exception):
    """Says why not."""


def export_days(
    workspace: Workspace, plant_ids: Sequence[str], count: int, output: Path | None
) -> None:
    """Write pictures and a table to fill in for each plant with trackers. No file is replaced."""
    plants, skipped = load_plants(workspace, plant_ids), []
    for plant in plants:
        try:
            days = _pictured_days(workspace, plant, count)
        except _NothingToLabelError as why:
            skipped.append(f"{plant.id}: nothing to label. {why}")
            continue
        except LabelError as error:
            raise SettingsError(str(error)) from None
        folder = (output or workspace.root / "labelling") / plant.id
        try:
            _write(plant, days, folder, may_start_labels=output is None)
        except OSError as error:
            raise SettingsError(
                f"{error.filename} cannot be written: {error.strerror}. Name another folder with "
                "--output."
            ) from None
    if len(skipped) == len(plants):
        raise SettingsError("\n".join(skipped))
    for line in skipped:
        say(line)


def _pictured_days(workspace: Workspace, plant: Plant, count: int) -> pd.DataFrame:
    name = plant.settings.store
    if workspace.store_file(name).exists():
        with run_lock(workspace), open_store(workspace, name) as connection:
            for stored in stored_plants(connection, workspace) if _is_built(connection) else ():
                if stored.plant.id == plant.id and scalar(connection, _ANALYSED, plant.id):
                    return _pick(connection, stored, plant, count)
    raise _NothingToLabelError("Bring it up to date with `sunledger run` first.")


def _is_built(connection: Connection) -> bool:
    build = scalar(connection, "select build_id from state.store") or ""
    return build.endswith(results_id()) and has_table(connection, "work", "threshold_days")


def _pick(connection: Connection, stored: StoredPlant, plant: Plant, count: int) -> pd.DataFrame:
    """The days with a `figure` each. `plant` has the labels as they are now, not as last run."""
    if why_not := tracker_obstacle(connection, stored):
        raise _NothingToLabelError(why_not.message)
    days = label_free_days(connection, stored)
    days = days.merge(filled_labels(plant, set(days["device_id"])), on=KEY, how="left")
    days = stacked(
        rows.assign(kind=kinds_of_day(curves, rows["label_free_state"]))
        for rows, curves in curves_of(
            connection, stored, days[days["is_open"] & days["label"].isna()]
        )
    )
    if days.empty:
        raise _NothingToLabelError("No day with enough data is without a label.")
    picked = worth_labelling(days.sort_values(["local_date", "device_id"]), count)
    zone = stored.plant.settings.timezone
    pictured = stacked(
        rows.assign(figure=[day_figure(curves, day, zone) for day in range(len(curves))])
        for rows, curves in curves_of(connection, stored, picked)
    )
    pictured = pictured.sort_values(["local_date", "device_id"])
    return pictured.assign(date=pictured["local_date"].dt.strftime("%Y-%m-%d"))


def _write(plant: Plant, days: pd.DataFrame, folder: Path, *, may_start_labels: bool) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        ending = f"_{number}" * (number > 1)
        page, table = folder / f"days{ending}.html", folder / f"tracker_labels{ending}.csv"
        if not page.exists() and not table.exists():
            break
    own = plant.folder / FILE
    if may_start_labels and not own.exists():
        table = own
    # The mark at the start tells a spreadsheet that the file is UTF-8.
    with table.open("x", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["date", "device_id", "state"])
        writer.writerows((day.date, as_text(day.device_id), "") for day in days.itertuples())
    with page.open("x", encoding="utf-8") as file:
        file.write(label_page(plant.settings.name or plant.id, table.name, days))
    say(f"{plant.id}: {len(days)} days to label", "bold")
    say(f"  1. Look at {page}")
    say(f"  2. Write working, failure or undefined in the state column of {table}")
    step = "Run" if table == own else f"Add those rows to {own}, and run"
    say(f"  3. {step} `sunledger run`. The table threshold_scores then says how well it does.")
