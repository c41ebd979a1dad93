"""Adding a row to a table beside plant.yaml."""

import csv
import datetime as dt
import io
import shutil
from pathlib import Path

from pydantic import BaseModel

from dagster_project.errors import SettingsError
from dagster_project.files import replace_text
from dagster_project.reading.cells import tidy_text
from dagster_project.reading.fleets import read_settings
from dagster_project.reading.side_files import read_side_file
from dagster_project.settings.plant import PlantSettings
from dagster_project.spreadsheet import as_text

MAX_NOTE_LENGTH = 2000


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
    # The mark at the start tells a spreadsheet that the file is UTF-8.
    header = "\ufeff" + ",".join(type(row).model_fields) + "\r\n"
    before, rows, shown = header, [row], f"plants/{path.parent.name}"
    if not path.parent.is_dir():
        raise SettingsError(f"{shown} is gone, so no answer can be kept. Put it back.")
    if path.exists():
        earlier = read_side_file(path, type(row), f"{shown}/{path.name}", _code_pages(path.parent))
        if (content := path.read_bytes()).startswith(header.encode()) and content.endswith(b"\n"):
            before = content.decode()
        else:
            # Someone saved it in another dialect, perhaps with columns of their own.
            shutil.copyfile(path, f"{path}.{dt.datetime.now():%Y%m%d%H%M%S}.bak")
            rows = [*earlier.values(), row]
    lines = io.StringIO()
    csv.writer(lines).writerows([as_text(value) for _, value in one] for one in rows)
    replace_text(path, before + lines.getvalue())
