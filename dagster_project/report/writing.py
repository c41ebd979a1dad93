"""Choosing what a report covers, and putting its file in place."""

import calendar
import datetime as dt
import hashlib
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SettingsError, SunledgerError, listed
from dagster_project.files import replace_text
from dagster_project.pages.markup import file_stem
from dagster_project.pages.performance.contract_year import NEEDS, contract_years, year_sheets
from dagster_project.pages.performance.month import month_sheets, portfolio
from dagster_project.pages.performance.statement import restatement_of, statement_of
from dagster_project.pages.printing import Sheets, on_a4
from dagster_project.pages.view import Plant, View, published_plants, record_of
from dagster_project.report.document import document
from dagster_project.store.connection import column
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace

KEEP_VARIABLE = "SUNLEDGER_KEEP_REPORTS"
_LONGEST_NAME = 60


def write_report(
    workspace: Workspace,
    plant_ids: Sequence[str] = (),
    first: dt.date | None = None,
    last: dt.date | None = None,
) -> Path:
    """Write the report of these plants, or of all, into reports/ and return its path.

    `last` defaults to the last day with data, for each plant its own, and `first` to `last`. An
    earlier report of the same plants and days is replaced. Raises SettingsError without a
    warehouse, for an unknown plant, and for a period without data. `plant_ids` names the plants.
    """
    if first and last and first > last:
        raise SettingsError(f"The period starts on {first}, after its end on {last}.")
    with open_warehouse(workspace) as connection:

        def view(plants: list[Plant]) -> View:
            end = last or max(record_of(plants)[1], first or dt.date.min)
            return View(workspace, connection, plants, first or end, end)

        whole = view(published_plants(connection, plant_ids))
        if note := whole.without_data():
            raise SettingsError(note.text)
        text = document(whole, [view([one]) for one in whole.plants])
    path = _save(workspace, text, plant_ids, *dict.fromkeys([whole.first, whole.last]))
    if kept := os.environ.get(KEEP_VARIABLE, "").strip():
        _prune(path, kept)
    return path


def write_monthly_report(
    workspace: Workspace, month: dt.date, plant_ids: Sequence[str] = ()
) -> Path:
    """Write the owner's report of the month that holds this day, and return its path.

    `month` is any day of it. `plant_ids` chooses the plants; by default all with data.
    """
    with open_warehouse(workspace) as connection:
        views = month_views(workspace, connection, month, plant_ids)
        # A weather station is not missed.
        producing = column(connection, "select plant_id from plant_monthly where energy_kwh > 0")
        statements, parts, restated, absent = [], [], [], []
        for view in views:
            if statement := statement_of(view):
                statements.append(statement)
                parts.append(month_sheets(statement, changed := restatement_of(view)))
                if changed:
                    restated.append(view.plant.name)
            elif view.plant.id in producing:
                absent.append(view.plant.name)
        if not statements:
            note = replace(views[0], plants=[view.plant for view in views]).without_data()
            raise SettingsError(note.text if note else f"There is no energy for {month:%B %Y}.")
    if len(statements) > 1:
        blocks = portfolio(statements, absent, restated)
        parts.insert(0, Sheets("All plants", f"{month:%B %Y}", "", blocks))
    text = on_a4(f"Monthly report, {month:%B %Y}", parts)
    return _save(workspace, text, plant_ids, f"{month:%Y-%m}")


def write_contract_report(workspace: Workspace, year: int, plant_ids: Sequence[str] = ()) -> Path:
    """Write the statement of the contract year that starts in `year`, and return its path.

    `plant_ids` chooses the plants; by default all that have such a year.
    """
    with open_warehouse(workspace) as connection:
        parts = []
        for plant in published_plants(connection, plant_ids):
            years = contract_years(View(workspace, connection, [plant], *record_of([plant])))
            if year in years:
                parts.append(year_sheets(years[year]))
            elif plant_ids:
                hint = f"It has {listed(years)}." if years else NEEDS
                raise SettingsError(
                    f"{plant.id} has no contract year that starts in {year}. {hint}"
                )
    if not parts:
        raise SettingsError(f"No plant has a contract year that starts in {year}. {NEEDS}")
    return _save(workspace, on_a4(f"Contract year {year}", parts), plant_ids, "contract", year)


def month_views(
    workspace: Workspace, connection: Connection, month: dt.date, plant_ids: Sequence[str]
) -> list[View]:
    """The month that holds this day, for each of these plants or of all."""
    last = month.replace(day=calendar.monthrange(month.year, month.month)[1])
    plants = published_plants(connection, plant_ids)
    return [View(workspace, connection, [one], month.replace(day=1), last) for one in plants]


def _save(workspace: Workspace, text: str, plant_ids: Sequence[str], *period: object) -> Path:
    path = workspace.root / "reports" / f"{file_stem(*_names(plant_ids), *period)}.html"
    replace_text(path, text)
    return path


def _names(plant_ids: Sequence[str]) -> list[str]:
    """The plants in a file's name. A digest keeps apart those that a name cannot spell out."""
    text = "-".join(sorted(set(plant_ids)))
    if file_stem(text) == text and len(text) <= _LONGEST_NAME:
        return [text] * bool(text)
    return [text[:_LONGEST_NAME], hashlib.sha256(text.encode()).hexdigest()[:6]]


def _prune(written: Path, kept: str) -> None:
    """Only the fleet's reports of one day, which are those that the schedule writes."""
    if not (kept.isdecimal() and int(kept) > 0):
        raise SunledgerError(f'{KEEP_VARIABLE} is "{kept}". Give a number of reports, such as 30.')
    daily = sorted(written.parent.glob("[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9].html"))
    for path in daily[: -int(kept)]:
        if path != written:
            path.unlink(missing_ok=True)
