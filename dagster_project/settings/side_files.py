"""Reading the tables beside plant.yaml as tolerantly as any export."""

from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from dagster_project.errors import SettingsError, UnreadableFileError, listed, suggestion
from dagster_project.names import name_key
from dagster_project.reading.cells import EXACT_MARK, decimal_evidence, is_blank, to_number
from dagster_project.reading.sheets import open_sheets
from dagster_project.settings.sources import Dialect
from dagster_project.settings.yaml_file import explained

Row = TypeVar("Row", bound=BaseModel)
_MOST_PROBLEMS_SHOWN = 10
# How alike an unknown column must be to a known one to count as its misspelling.
_MISSPELLING_LIKENESS = 0.9
_NEVER_GROUPED = ("latitude", "longitude")


def read_side_file(
    path: Path, model: type[Row], numeric: Collection[str], shown_as: str
) -> dict[int, Row]:
    """The validated rows by line number. Columns that the model does not know are the user's."""
    try:
        rows, separator = _named_rows(path, model)
    except UnreadableFileError as error:
        raise SettingsError(f"{shown_as}: {error}") from None
    decimal = decimal_evidence(
        cell for row in rows.values() for name, cell in row.items() if name in numeric
    )
    valid, problems = {}, []
    for line, row in rows.items():
        cells: dict[str, object] = {}
        for name, cell in row.items():
            if name not in numeric:
                cells[name] = cell.removeprefix(EXACT_MARK)
            elif not is_blank(cell):
                mark = "," if "," in cell else "."
                # 1,500 could be a rating of 1500 or of 1.5, unless other cells tell.
                is_sure = name in _NEVER_GROUPED or (mark == "." and separator != ";")
                cells[name] = _number(cell, decimal or (mark if is_sure else None))
        try:
            valid[line] = model.model_validate(cells)
        except ValidationError as error:
            problems += [
                f"{shown_as}, line {line}: {'.'.join(map(str, found['loc']))}: {explained(found)}"
                for found in error.errors()
            ]
    if problems:
        more = len(problems) - _MOST_PROBLEMS_SHOWN
        shown = problems[:_MOST_PROBLEMS_SHOWN] + [f"... and {more} more."] * (more > 0)
        raise SettingsError("\n".join(shown))
    return valid


def _named_rows(path: Path, model: type[BaseModel]) -> tuple[dict[int, dict[str, str]], str]:
    fields = {_field_key(name): name for name in model.model_fields}
    required = [name for name, field in model.model_fields.items() if field.is_required()]
    for sheet in open_sheets(path, Dialect()):
        for separator, head in sheet.heads():
            for line, header in head:
                found = {at: fields.get(_field_key(cell)) for at, cell in enumerate(header)}
                named = {at: name for at, name in found.items() if name}
                if not set(required) <= set(named.values()):
                    continue
                _check_header(header, named, fields.values(), line)
                rows = {}
                for number, cells in sheet.rows(separator):
                    if number <= line or cells == header:
                        continue
                    if any(cell.strip() for cell in cells[len(header) :]):
                        raise UnreadableFileError(
                            f"line {number} has more cells than the header. Put quotes around "
                            f'values that hold "{separator}".'
                        )
                    row = {named[at]: cell.strip() for at, cell in enumerate(cells) if at in named}
                    if any(row.values()):
                        rows[number] = {name: cell for name, cell in row.items() if cell}
                return rows, separator
    raise UnreadableFileError(f"no row names the columns {listed(required)}. Add that header.")


def _check_header(
    header: list[str], named: dict[int, str], fields: Collection[str], line: int
) -> None:
    if len(set(named.values())) < len(named):
        raise UnreadableFileError(f"line {line} names a column twice. Keep one.")
    absent = [name for name in fields if name not in named.values()]
    for at, cell in enumerate(header):
        if at not in named and get_close_matches(cell.lower(), absent, 1, _MISSPELLING_LIKENESS):
            raise UnreadableFileError(
                f'line {line}: unknown column "{cell}". {suggestion(cell, absent)}'
            )


def _field_key(name: str) -> str:
    return name_key(name).replace("_", "").replace("-", "")


def _number(cell: str, decimal: str | None) -> float | str:
    """The cell's number, or its text for the model to refuse."""
    readings = {to_number(cell, mark) for mark in (decimal or ".,")}
    if len(readings) > 1:
        return f"{cell} (a decimal mark or a thousands separator?)"
    number = readings.pop()
    return cell if number is None else number
