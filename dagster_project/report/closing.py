"""Closing a month: keeping its published figures in the plants' folders, as they are issued."""

import datetime as dt
import getpass
import shutil
from collections.abc import Sequence
from contextlib import suppress
from zoneinfo import ZoneInfo

from dagster_project.errors import SettingsError
from dagster_project.files import replace_text
from dagster_project.pages.performance.statement import draft_statement, restatement_of
from dagster_project.pages.view import View
from dagster_project.report.writing import month_views
from dagster_project.settings.statement import FOLDER, Statement
from dagster_project.store.connection import run_lock
from dagster_project.store.warehouse import open_warehouse
from dagster_project.wording import amount, counted, percent
from dagster_project.workspace import Workspace


def close_month(
    workspace: Workspace, month: dt.date, plant_ids: Sequence[str] = ()
) -> dict[str, str]:
    """Bring the plants up to date, keep the month, and return a sentence on each one closed.

    `month` is any day of it, and `plant_ids` chooses the plants; by default all with energy. The
    next run publishes it. An earlier statement of the month is kept beside the new one. Raises
    SettingsError, once the other plants are closed, if a plant has wrong settings, if its month
    has not ended, or if it is named and has no energy.
    """
    closed, obstacles = close_where_possible(workspace, month, plant_ids)
    if obstacles:
        raise SettingsError("\n".join([*closed.values(), *obstacles]))
    return closed


def close_where_possible(
    workspace: Workspace, month: dt.date, plant_ids: Sequence[str]
) -> tuple[dict[str, str], list[str]]:
    """A sentence on each plant that was closed, and the reasons why others were not."""
    # It brings in Dagster, which writing a report is spared.
    from dagster_project.run import PlantsLeftOutError, run_pipeline

    closed, obstacles, name = dict[str, str](), list[str](), f"{month:%B %Y}"
    try:
        result = run_pipeline(workspace, plant_ids)
    except PlantsLeftOutError as error:
        result = error.result
        obstacles.append(f"{error}\n{name} stays as it was at the plants with wrong settings.")
    with run_lock(workspace), open_warehouse(workspace) as connection:
        for view in month_views(workspace, connection, month, ()):
            plant, draft = view.plant, draft_statement(view)
            if plant.id not in result.plant_ids or not (draft or plant_ids):
                continue
            if dt.datetime.now(ZoneInfo(plant.timezone)).date() <= view.last:
                obstacles.append(f"{name} has not ended at {plant.id}. Close it later.")
            elif draft:
                closed[plant.id] = _keep(view, draft)
            else:
                obstacles.append(f"{plant.id} has no energy for {name}, so it was not closed.")
    if not (closed or obstacles):
        obstacles.append(f"No plant has energy for {name}, so nothing was closed.")
    return closed, obstacles


def _keep(view: View, statement: Statement) -> str:
    statement.closed_at_utc = dt.datetime.now(dt.UTC).replace(microsecond=0, tzinfo=None)
    with suppress(KeyError, OSError):
        statement.closed_by = getpass.getuser()
    path = view.workspace.plants / view.plant.id / FOLDER / f"{view.first:%Y-%m}.json"
    made, covered = statement.figures["energy_kwh"], statement.figures["coverage_pct"]
    said = (
        f"{view.plant.id}: {view.first:%B %Y} is closed at {amount(made, 'kWh')}, with readings "
        f"for {percent(covered)} of it."
    )
    if missing := view.day_count - len(statement.tables["days"]):
        said += f" {counted(missing, 'day has', 'days have')} none."
    if path.exists():
        stamp = f"{dt.datetime.now(dt.UTC):%Y%m%d-%H%M%S-%f}"
        shutil.copyfile(path, path.with_suffix(f".replaced-{stamp}.json"))
        changed = restatement_of(view)
        count = len(changed.changes) if changed else 0
        said += f" This accepts {counted(count, 'changed figure')}."
    replace_text(path, statement.model_dump_json(indent=1) + "\n")
    return said
