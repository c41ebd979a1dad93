"""Reading the folders of a workspace's plants."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, ValidationError

from dagster_project.errors import SettingsError, suggestion
from dagster_project.reading.fleets import new_sites, read_settings
from dagster_project.reading.inbox import check_inboxes
from dagster_project.reading.pvsyst import is_pvsyst, read_pvsyst
from dagster_project.reading.side_files import read_side_file
from dagster_project.settings.budget import BudgetMonth, check_budget
from dagster_project.settings.devices import Device, checked_devices, checked_periods
from dagster_project.settings.events import check_event, check_status_codes
from dagster_project.settings.load_profile import check_load_profile
from dagster_project.settings.logs import LOG_ROWS, Logs
from dagster_project.settings.plant import PlantSettings
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.spelling import respelled, spellings
from dagster_project.settings.statement import FOLDER, Statement
from dagster_project.settings.tracker_outages import check_outages
from dagster_project.workspace import Workspace


class Folders(NamedTuple):
    """The plants whose folders are valid, and the mistakes in each of the others."""

    plants: list[Plant]
    mistakes: dict[str, str]


def read_folders(workspace: Workspace, only: Sequence[str] = ()) -> Folders:
    """Every plant, or the named ones. Raises SettingsError if one is unknown or none is valid."""
    known = workspace.plant_ids()
    rows = [] if only else new_sites(workspace)[1]
    if not known and not rows:
        raise SettingsError(
            f"{workspace.root} holds no plants. Write plants/<plant_id>/plant.yaml there, name "
            "another workspace with -w, or try `sunledger demo`."
        )
    plants, mistakes = [], {}
    for plant_id in dict.fromkeys(only or known):
        if plant_id not in known:
            hint = suggestion(plant_id, known)
            mistakes[plant_id] = f"There is no plants/{plant_id}/plant.yaml. {hint}"
            continue
        try:
            plants.append(_read_folder(workspace.plants / plant_id))
        except SettingsError as error:
            mistakes[plant_id] = str(error)
    # A mistake in a file that plants share is named once.
    texts = dict(zip(mistakes.values(), mistakes, strict=True)) | {one: one for one in rows}
    if not plants or not set(only) <= set(known):
        raise SettingsError("\n".join(texts))
    return Folders(plants, {name: text for text, name in texts.items()})


def load_plants(workspace: Workspace, only: Sequence[str] = ()) -> list[Plant]:
    """The same, but any mistake raises one SettingsError that lists them all."""
    plants, mistakes = read_folders(workspace, only)
    if mistakes:
        raise SettingsError("\n".join(mistakes.values()))
    return plants


def _read_folder(folder: Path) -> Plant:
    shown = f"plants/{folder.name}"
    settings = read_settings(folder, PlantSettings)
    devices, periods, pages = {}, [], settings.code_pages
    known = spellings(settings.device_ids)
    if (listing := folder / "devices.csv").exists():
        rows = read_side_file(listing, Device, f"{shown}/devices.csv", pages)
        known = spellings(settings.device_ids, (one.device_id for one in rows.values()))
        rows = {line: respelled(row, known) for line, row in rows.items()}
        periods = checked_periods(rows, settings.mount, f"{shown}/devices.csv")
        devices = checked_devices(rows, f"{shown}/devices.csv")
    given = Logs.model_validate(
        {
            name: _read_log(path, row, f"{shown}/{path.name}", pages)
            for name, row in LOG_ROWS.items()
            if (path := folder / f"{name}.csv").exists()
        }
        | {"closed_months": _read_statements(folder, shown)}
    )
    plant = Plant(folder.name, folder, settings, devices, given, tuple(periods)).spelled_as(known)
    logs = plant.logs
    check_status_codes(logs.status_codes or {}, f"{shown}/status_codes.csv")
    for line, event in (logs.events or {}).items():
        check_event(event, settings.timezone, devices, f"{shown}/events.csv, line {line}")
    if logs.tracker_outages:
        check_outages(logs.tracker_outages, settings.mount, f"{shown}/tracker_outages.csv")
    if logs.load_profile is not None:
        check_load_profile(logs.load_profile, f"{shown}/load_profile.csv")
    check_budget(logs.budget or {}, f"{shown}/budget.csv")
    check_inboxes(plant)
    return plant


def _read_log(
    path: Path, row: type[BaseModel], shown_as: str, code_pages: Sequence[str]
) -> Mapping[int, BaseModel]:
    if row is BudgetMonth and is_pvsyst(path):
        return read_pvsyst(path, shown_as)
    return read_side_file(path, row, shown_as, code_pages)


def _read_statements(folder: Path, shown: str) -> dict[int, Statement] | None:
    """Of the closed months, in order. Those that were replaced have longer names."""
    found = []
    for path in sorted((folder / FOLDER).glob("[0-9][0-9][0-9][0-9]-[0-9][0-9].json")):
        try:
            found.append(Statement.model_validate_json(path.read_bytes()))
            problem = f"it holds {found[-1].month}" * (str(found[-1].month) != f"{path.stem}-01")
        except ValidationError as error:
            first = error.errors()[0]
            problem = ": ".join([*map(str, first["loc"]), first["msg"]])
        except OSError as error:
            problem = str(error.strerror)
        if problem:
            raise SettingsError(
                f"{shown}/{FOLDER}/{path.name}: {problem}. Restore it from a backup, or move it "
                "away and close the month again."
            )
    return dict(enumerate(found)) or None


def time_zones(workspace: Workspace) -> list[str]:
    """Those of the plants, in their order."""
    try:
        return list(dict.fromkeys(one.settings.timezone for one in read_folders(workspace).plants))
    except SettingsError:
        return ["UTC"]
