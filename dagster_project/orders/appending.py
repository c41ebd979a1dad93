"""Adding a row to a table beside plant.yaml, or taking one out."""

import csv
import datetime as dt
import io
import shutil
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from dagster_project.errors import SettingsError
from dagster_project.files import replace_text
from dagster_project.reading.cells import tidy_text
from dagster_project.reading.fleets import read_settings
from dagster_project.reading.side_files import read_side_file
from dagster_project.settings.plant import PlantSettings
from dagster_project.spreadsheet import as_text

MAX_NOTE_LENGTH = 2000
_Row = TypeVar("_Row", bound=BaseModel)


def tidy_note(note: str) -> str:
    note = tidy_text("".join(char if char.isprintable() else " " for char in note))
    if len(note) > MAX_NOTE_LENGTH:
        raise SettingsError(f"A note may have {MAX_NOTE_LENGTH:,} characters. Shorten this one.")
    return note


def _code_pages(folder: Path) -> list[str]:
    try:
        return read_settings(folder, PlantSettings).code_pages
    except SettingsError:
        return []


def append_row(path: Path, row: BaseModel) -> None:
    before, rows = _header(row), [row]
    earlier = read_rows(path, type(row))
    if path.exists():
        if (content := path.read_bytes()).startswith(before.encode()) and content.endswith(b"\n"):
            before = content.decode()
        else:
            # Someone saved it in another dialect, perhaps with columns of their own.
            _keep_a_copy(path)
            rows = [*earlier, row]
    _write(path, before, rows)


def remove_row(path: Path, row: BaseModel) -> None:
    if row in (rows := read_rows(path, type(row))):
        _keep_a_copy(path)
        _write(path, _header(row), [one for one in rows if one != row])


def read_rows(path: Path, model: type[_Row]) -> list[_Row]:
    shown = f"plants/{path.parent.name}"
    if not path.parent.is_dir():
        raise SettingsError(f"{shown} is gone, so no answer can be kept. Put it back.")
    if not path.exists():
        return []
    return [*read_side_file(path, model, f"{shown}/{path.name}", _code_pages(path.parent)).values()]


def _header(row: BaseModel) -> str:
    # The mark at the start tells a spreadsheet that the file is UTF-8.
    return "\ufeff" + ",".join(type(row).model_fields) + "\r\n"


def _keep_a_copy(path: Path) -> None:
    shutil.copyfile(path, f"{path}.{dt.datetime.now():%Y%m%d%H%M%S%f}.bak")


def _write(path: Path, before: str, rows: list[BaseModel]) -> None:
    lines = io.StringIO()
    csv.writer(lines).writerows([as_text(value) for _, value in one] for one in rows)
    replace_text(path, before + lines.getvalue())
