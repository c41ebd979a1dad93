"""Adding a row to a table beside plant.yaml, or taking one out."""

import csv
import datetime as dt
import io
import shutil
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from filelock import BaseFileLock, FileLock
from pydantic import BaseModel

from dagster_project.errors import SettingsError
from dagster_project.files import replace_text
from dagster_project.reading.cells import tidy_text
from dagster_project.reading.fleets import read_settings
from dagster_project.reading.side_files import read_side_file
from dagster_project.settings.plant import PlantSettings
from dagster_project.spreadsheet import as_text
from dagster_project.workspace import Workspace

MAX_NOTE_LENGTH = 2000
_Row = TypeVar("_Row", bound=BaseModel)


def tidy_note(note: str) -> str:
    note = tidy_text("".join(char if char.isprintable() else " " for char in note))
    if len(note) > MAX_NOTE_LENGTH:
        raise SettingsError(f"A note may have {MAX_NOTE_LENGTH:,} characters. Shorten this one.")
    return note


def notes_lock(workspace: Workspace) -> BaseFileLock:
    """Held by whoever changes one of these tables."""
    workspace.scratch.mkdir(exist_ok=True)
    return FileLock(workspace.scratch / "notes.lock")


def append_row(path: Path, row: BaseModel) -> None:
    before, rows = _header(row), [row]
    earlier = read_rows(path, type(row)).values()
    if path.exists():
        if (content := path.read_bytes()).startswith(before.encode()) and content.endswith(b"\n"):
            before = content.decode()
        else:
            # Someone saved it in another dialect, perhaps with columns of their own.
            _keep_a_copy(path)
            rows = [*earlier, row]
    _write(path, before, rows)


def drop_row(path: Path, row: BaseModel) -> None:
    if row in (rows := read_rows(path, type(row)).values()):
        _keep_a_copy(path)
        _write(path, _header(row), [one for one in rows if one != row])


def read_rows(path: Path, model: type[_Row]) -> dict[int, _Row]:
    """By their lines."""
    shown = f"plants/{path.parent.name}"
    if not path.parent.is_dir():
        raise SettingsError(f"{shown} is gone, so no answer can be kept. Put it back.")
    if not path.exists():
        return {}
    code_pages: list[str] = []
    with suppress(SettingsError):
        code_pages = read_settings(path.parent, PlantSettings).code_pages
    return dict(read_side_file(path, model, f"{shown}/{path.name}", code_pages))


def _header(row: BaseModel) -> str:
    # The mark at the start tells a spreadsheet that the file is UTF-8.
    return "\ufeff" + ",".join(type(row).model_fields) + "\r\n"


def _keep_a_copy(path: Path) -> None:
    shutil.copyfile(path, f"{path}.{dt.datetime.now():%Y%m%d%H%M%S%f}.bak")


def _write(path: Path, before: str, rows: list[BaseModel]) -> None:
    lines = io.StringIO()
    csv.writer(lines).writerows([as_text(value) for _, value in one] for one in rows)
    replace_text(path, before + lines.getvalue())
