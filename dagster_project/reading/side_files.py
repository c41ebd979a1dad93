"""Reading the tables beside plant.yaml as tolerantly as any export."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from dagster_project.errors import SettingsError, UnreadableFileError, listed
from dagster_project.reading.cells import decimal_evidence, is_blank, tidy_text, to_number
from dagster_project.reading.encodings import garbled
from dagster_project.reading.sheets import Sheet, open_sheets
from dagster_project.reading.side_columns import check_columns, named_columns
from dagster_project.reading.yaml_file import explained
from dagster_project.settings.base import FIRST_DAY, LAST_DAY
from dagster_project.settings.sources import DAY_S, Dialect, bare_source
from dagster_project.spreadsheet import from_text

Row = TypeVar("Row", bound=BaseModel)
_MAX_PROBLEMS_SHOWN = 10
_NEVER_GROUPED = ("latitude", "longitude", "angle_deg", "tilt_deg", "azimuth_deg", "stuck_pct")
_SPAN = re.compile(r"\s\d\d?:\d\d\s*[-–]\s*\d")
_EPOCH = dt.datetime(1970, 1, 1)


class _Table(NamedTuple):
    rows: dict[int, dict[str, str]]
    separator: str
    headings: dict[str, str]
    unused: list[str]


class SideFile(NamedTuple, Generic[Row]):
    """The sound rows by line, a sentence for each of the first mistakes, and how it was read."""

    rows: dict[int, Row]
    problems: list[str]
    headings: dict[str, str]
    unused: list[str]


def read_side_file(
    path: Path, model: type[Row], shown_as: str, code_pages: Sequence[str] = ()
) -> dict[int, Row]:
    """The validated rows by line number. Columns that the model does not know are the user's."""
    found = checked_rows(path, model, shown_as, code_pages)
    if found.problems:
        raise SettingsError("\n".join(found.problems))
    return found.rows


def checked_rows(
    path: Path, model: type[Row], shown_as: str, code_pages: Sequence[str] = ()
) -> SideFile[Row]:
    try:
        table = _table(path, model, code_pages)
    except UnreadableFileError as error:
        place = ", " if str(error).startswith("line") else ": "
        raise SettingsError(f"{shown_as}{place}{error}") from None
    rows, separator = table.rows, table.separator
    numeric, timed = _fields_of(model, "number", "integer"), _fields_of(model, "date-time")
    dated = timed | (daily := _fields_of(model, "date"))
    decimal = decimal_evidence(
        cell for row in rows.values() for name, cell in row.items() if name in numeric
    )
    moments = _moments([row[name] for row in rows.values() for name in dated if name in row])
    if any("utc" in table.headings.get(name, "").lower() for name in timed):
        moments = {cell: one.replace(tzinfo=one.tzinfo or dt.UTC) for cell, one in moments.items()}
    valid, problems = {}, []
    for line, row in rows.items():
        cells: dict[str, object] = {}
        for name, cell in row.items():
            if name not in numeric | dated:
                cells[name] = from_text(tidy_text(cell))
            elif is_blank(cell):
                continue
            elif name in dated:
                # Without an end beside it, 10:00-13:00 may as well be a span as have an offset.
                is_span = _SPAN.search(cell) and len(dated.intersection(row)) == 1
                moment = None if is_span else moments.get(cell)
                # A field that takes either has a time only if its cell has one.
                has_time = moment and moment.date() < LAST_DAY and "24:00" not in cell
                has_time = has_time and moment and (":" in cell or moment.time() != dt.time())
                is_timed = name in timed and (name not in daily or bool(has_time))
                cells[name] = _dated(name, cell, moment, is_timed=is_timed)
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
    shown = problems[:_MAX_PROBLEMS_SHOWN] + [f"... and {more} more."] * (more > 0)
    return SideFile(valid, shown, table.headings, table.unused)


def _fields_of(model: type[BaseModel], *kinds: str) -> set[str]:
    """The fields whose JSON type or format is one of these."""
    return {
        name
        for name, schema in model.model_json_schema()["properties"].items()
        for option in schema.get("anyOf", [schema])
        if option.get("format", option.get("type")) in kinds
    }


def _moments(cells: list[str]) -> dict[str, dt.datetime]:
    """What each cell says in the one order of day and month that reads them all, if it is sure."""
    if not cells:
        return {}
    # They bring in Arrow and pandas, for which a plant without a dated file need not wait.
    import pyarrow as pa

    from dagster_project.reading.stamps import read_stamps

    try:
        stamps = read_stamps([pa.array(cells)], bare_source(interval="1min"))
        order = stamps.proved_order()
    except UnreadableFileError:
        # The doubt is about the dates that do not begin with their year.
        plain = [cell for cell in cells if cell[:4].isdigit()]
        return _moments(plain) if len(plain) < len(cells) else {}
    found = {}
    for cell, clock_s, other_s, offset_s in zip(
        cells, stamps.clock_s(order), stamps.month_first, stamps.utc_offset_s, strict=True
    ):
        # No locale writes the month first with dots.
        if math.isfinite(clock_s) and (order or "." in cell[:3] or not abs(clock_s - other_s) > 0):
            zone = dt.UTC if cell.endswith("GMT") else None
            zone = dt.timezone(dt.timedelta(seconds=offset_s)) if math.isfinite(offset_s) else zone
            last_s = (LAST_DAY - _EPOCH.date()).days * DAY_S
            found[cell] = (_EPOCH + dt.timedelta(seconds=min(clock_s, last_s))).replace(tzinfo=zone)
    return found


def _dated(
    name: str, cell: str, moment: dt.datetime | None, *, is_timed: bool
) -> dt.date | str | None:
    """A date alone stands for the whole of its day. Text is for the model to refuse."""
    is_start = name in ("start", "date")
    if moment is None or (is_start and not FIRST_DAY <= moment.date() < LAST_DAY):
        return f"{cell}?"
    is_midnight = moment.time() == dt.time()
    if not is_timed:
        return moment.date() - dt.timedelta(days=is_midnight and "24:00" in cell)
    if moment.date() >= LAST_DAY:
        return None
    return moment + dt.timedelta(days=not is_start and is_midnight and ":" not in cell)


def _table(path: Path, model: type[BaseModel], code_pages: Sequence[str]) -> _Table:
    required = [name for name, field in model.model_fields.items() if field.is_required()]
    for sheet in open_sheets(path, Dialect(), code_pages):
        for separator, head in sheet.heads():
            for line, header in head:
                if set(required) <= (named := named_columns(header, model)).keys():
                    rows = _rows_below(sheet, separator, line, header)
                    _refuse_garbled(rows, "" if code_pages else sheet.encoding)
                    return _named(rows, separator, (line, header), named, model)
    raise UnreadableFileError(f"no row names the columns {listed(required)}. Add that header.")


def _rows_below(sheet: Sheet, separator: str, line: int, header: list[str]) -> dict[int, list[str]]:
    rows = {}
    for number, cells in sheet.rows(separator):
        if number <= line or cells == header:
            continue
        if any(cell.strip() for cell in cells[len(header) :]):
            raise UnreadableFileError(
                f"line {number} has more cells than the header. Put quotes around values that "
                f'hold "{separator}".'
            )
        rows[number] = [cell.strip() for cell in cells] + [""] * (len(header) - len(cells))
    return rows


def _refuse_garbled(rows: dict[int, list[str]], encoding: str) -> None:
    for line, cells in rows.items():
        if cell := garbled(cells, encoding) or next(
            (one for one in cells if "\ufffd" in one), None
        ):
            raise UnreadableFileError(
                f'line {line}: "{cell[:40]}" looks garbled. Save the file as UTF-8, or give a '
                "source the file's encoding, such as cp1251."
            )


def _named(
    rows: dict[int, list[str]],
    separator: str,
    header_row: tuple[int, list[str]],
    named: dict[str, list[int]],
    model: type[BaseModel],
) -> _Table:
    line, header = header_row
    used = {at for places in named.values() for at in places}
    unused = {
        at: [cells[at] for cells in rows.values() if not is_blank(cells[at])]
        for at, heading in enumerate(header)
        if at not in used and heading.strip()
    }
    try:
        check_columns(header, named, model, unused)
    except UnreadableFileError as error:
        raise UnreadableFileError(f"line {line}: {error}") from None

    def fields(cells: list[str]) -> dict[str, str]:
        joined = {name: " ".join(cells[at] for at in own).strip() for name, own in named.items()}
        return {name: cell for name, cell in joined.items() if cell}

    filled = {number: row for number, cells in rows.items() if (row := fields(cells))}
    return _Table(filled, separator, fields(header), [header[at].strip() for at in unused])


def _number(cell: str, decimal: str | None) -> float | str:
    """The cell's number, or its text for the model to refuse."""
    readings = {to_number(cell, mark) for mark in (decimal or ".,")}
    if len(readings) > 1:
        return f"{cell} (a decimal mark or a thousands separator?)"
    number = readings.pop()
    return cell if number is None else number
