"""Reading the tables beside plant.yaml as tolerantly as any export."""

import datetime as dt
import re
from collections.abc import Collection
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from dagster_project.errors import SettingsError, UnreadableFileError, listed, suggestion
from dagster_project.names import name_key
from dagster_project.reading.cells import decimal_evidence, is_blank, tidy_text, to_number
from dagster_project.reading.dates import may_be_year_first, read_date
from dagster_project.reading.sheets import open_sheets
from dagster_project.reading.yaml_file import explained
from dagster_project.settings.sources import Dialect
from dagster_project.spreadsheet import from_text

Row = TypeVar("Row", bound=BaseModel)
_MAX_PROBLEMS_SHOWN = 10
# How alike an unknown column must be to a known one to count as its misspelling.
_MISSPELLING_LIKENESS = 0.9
_NEVER_GROUPED = ("latitude", "longitude", "angle_deg", "tilt_deg", "azimuth_deg", "stuck_pct")
_TIME_OF_DAY = re.compile(r"[ T]\d{1,2}:\d\d.*")
_CLOCK_FORMS = ("%H:%M", "%H:%M:%S", "%I:%M%p", "%I:%M:%S%p", "%H:%M%z", "%H:%M:%S%z")


def read_side_file(path: Path, model: type[Row], shown_as: str) -> dict[int, Row]:
    """The validated rows by line number. Columns that the model does not know are the user's."""
    valid, problems = checked_rows(path, model, shown_as)
    if problems:
        raise SettingsError("\n".join(problems))
    return valid


def checked_rows(path: Path, model: type[Row], shown_as: str) -> tuple[dict[int, Row], list[str]]:
    """The same, with a sentence for each of the first mistakes in the other rows."""
    try:
        rows, separator = _named_rows(path, model)
    except UnreadableFileError as error:
        raise SettingsError(f"{shown_as}: {error}") from None
    numeric, dated = _fields_of(model, "number", "integer"), _fields_of(model, "date")
    decimal = decimal_evidence(
        cell for row in rows.values() for name, cell in row.items() if name in numeric
    )
    timed = _fields_of(model, "date-time")
    dated |= timed
    dates = _dates([row[name] for row in rows.values() for name in dated if name in row])
    valid, problems = {}, []
    for line, row in rows.items():
        cells: dict[str, object] = {}
        for name, cell in row.items():
            if name not in numeric | dated:
                cells[name] = from_text(tidy_text(cell))
            elif is_blank(cell):
                continue
            elif name in timed:
                cells[name] = _moment(dates[cell], cell, is_end=name == "end")
            elif name in dated:
                cells[name] = dates[cell]
            else:
                mark = "," if "," in cell else "."
                # 1,500 could be a rating of 1500 or of 1.5, unless other cells tell.
                is_sure = name in _NEVER_GROUPED or (mark == "." and separator != ";")
                cells[name] = _number(cell.rstrip(" %°"), decimal or (mark if is_sure else None))
        try:
            valid[line] = model.model_validate(cells)
        except ValidationError as error:
            problems += [
                f"{shown_as}, line {line}: "
                + ": ".join([*map(str, found["loc"]), explained(found)])
                for found in error.errors()
            ]
    more = len(problems) - _MAX_PROBLEMS_SHOWN
    return valid, problems[:_MAX_PROBLEMS_SHOWN] + [f"... and {more} more."] * (more > 0)


def _fields_of(model: type[BaseModel], *kinds: str) -> set[str]:
    """The fields whose JSON type or format is one of these."""
    return {
        name
        for name, schema in model.model_json_schema()["properties"].items()
        for option in schema.get("anyOf", [schema])
        if option.get("format", option.get("type")) in kinds
    }


def _dates(cells: list[str]) -> dict[str, dt.date | str]:
    """Each cell's date, in the one order that reads them all; else text for the model to refuse."""
    spelled = {cell: read_date(_TIME_OF_DAY.sub("", cell)) for cell in cells}
    readable = [one for one in spelled.values() if any(one)]
    orders = [at for at in (0, 1) if all(one[at] for one in readable)]
    found: dict[str, dt.date | str] = {}
    for cell, spelling in spelled.items():
        # No locale writes the month first with dots.
        possible = orders[:1] if orders and "." in cell[:3] else orders or [0, 1]
        choices = {spelling[at] for at in possible} - {None}
        is_sure = len(choices) == 1 and not may_be_year_first([cell])
        found[cell] = (is_sure and choices.pop()) or f"{cell}?"
    return found


def _moment(date: dt.date | str, cell: str, *, is_end: bool) -> dt.datetime | str:
    """A date alone stands for the whole of its day."""
    if isinstance(date, str):
        return date
    if not (time := _TIME_OF_DAY.search(cell)):
        return dt.datetime.combine(date, dt.time()) + dt.timedelta(days=is_end)
    if time[0].strip(" T") in ("24:00", "24:00:00"):
        return dt.datetime.combine(date, dt.time()) + dt.timedelta(days=1)
    for form in _CLOCK_FORMS:
        with suppress(ValueError):
            clock = dt.datetime.strptime(time[0][1:].replace(" ", ""), form)
            return dt.datetime.combine(date, clock.timetz())
    return f"{cell}?"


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
