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
    SettingsError if the month has not ended, or has no energy.
    """
    # It brings in Dagster, which writing a report is spared.
    from dagster_project.run import run_pipeline

    run_pipeline(workspace, plant_ids)
    with run_lock(workspace), open_warehouse(workspace) as connection:
        views = month_views(workspace, connection, month, plant_ids)
        if not plant_ids:
            views = [view for view in views if view.plant.id in workspace.plant_ids()]
        drafts = [(view, draft_statement(view)) for view in views]
        for view, draft in drafts:
            _check(view, is_wanted=bool(plant_ids), has_energy=draft is not None)
        if not any(draft for _, draft in drafts):
            raise SettingsError(f"No plant has energy for {month:%B %Y}, so nothing was closed.")
        return {view.plant.id: _keep(view, draft) for view, draft in drafts if draft}


def _check(view: View, *, is_wanted: bool, has_energy: bool) -> None:
    zone = view.row("select timezone from plants where plant_id = $plant")["timezone"]
    if dt.datetime.now(ZoneInfo(zone)).date() <= view.last and (has_energy or is_wanted):
        raise SettingsError(f"{view.first:%B %Y} has not ended at {view.plant.id}. Close it later.")
    if is_wanted and not has_energy:
        raise SettingsError(
            f"{view.plant.id} has no energy for {view.first:%B %Y}, so nothing was closed."
        )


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
    if path.exists():
        stamp = f"{dt.datetime.now(dt.UTC):%Y%m%d-%H%M%S-%f}"
        shutil.copyfile(path, path.with_suffix(f".replaced-{stamp}.json"))
        changed = restatement_of(view)
        count = len(changed.changes) if changed else 0
        said += f" This accepts {counted(count, 'changed figure')}."
    replace_text(path, statement.model_dump_json(indent=1) + "\n")
    return said
