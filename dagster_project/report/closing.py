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

# With readings on fewer of its days, a month is more likely unloaded than poorly logged.
_LEAST_SHARE_OF_DAYS = 1 / 3
# Those without energy, unless exclusions.csv leaves them out whole.
_MISSING_DAYS = """
    select day(day) from generate_series($first, $last, interval 1 day) as days(day)
    anti join (from plant_daily where plant_id = $plant and energy_kwh is not null)
        on local_date = day
    anti join (from exclusions where plant_id = $plant)
        on started_at_local <= day and day + interval '23:59:00' <= ended_at_local
    order by 1
"""


def close_month(
    workspace: Workspace, month: dt.date, plant_ids: Sequence[str] = ()
) -> dict[str, str]:
    """Bring the plants up to date, keep the month, and return a sentence on each one closed.

    `month` is any day of it, and `plant_ids` chooses the plants; by default all with energy. The
    next run publishes it. An earlier statement of the month is kept beside the new one. Raises
    SettingsError if the month has not ended, or has energy on under a third of its days.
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
    today = dt.datetime.now(ZoneInfo(view.plant.timezone)).date()
    if today <= view.last and (has_energy or is_wanted):
        raise SettingsError(f"{view.first:%B %Y} has not ended at {view.plant.id}. Close it later.")
    if is_wanted and not has_energy:
        raise SettingsError(
            f"{view.plant.id} has no energy for {view.first:%B %Y}, so nothing was closed."
        )
    missing = view.column(_MISSING_DAYS)
    if has_energy and view.day_count - len(missing) < _LEAST_SHARE_OF_DAYS * view.day_count:
        raise SettingsError(
            f"{view.plant.id} has no readings on {len(missing)} days of {view.first:%B %Y} "
            f"({_ranges(missing)}), so nothing was closed. Put their exports into its inbox, or "
            f"list the days that will have none in plants/{view.plant.id}/exclusions.csv."
        )


def _ranges(days: list[int]) -> str:
    """Such as "2, 5 to 31"."""
    firsts = [day for day in days if day - 1 not in days]
    lasts = [day for day in days if day + 1 not in days]
    return ", ".join(f"{a}" + f" to {b}" * (a < b) for a, b in zip(firsts, lasts, strict=True))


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
