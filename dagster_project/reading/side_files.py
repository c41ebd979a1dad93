"""Reading the tables beside plant.yaml as tolerantly as any export."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import compress
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from dagster_project.errors import SettingsError, UnreadableFileError, first_problems, listed
from dagster_project.reading.cells import decimal_evidence, is_blank, tidy_text, to_number
from dagster_project.reading.encodings import garbled
from dagster_project.reading.header import table_under
from dagster_project.reading.rows import Sheet
from dagster_project.reading.side_columns import column_doubts, named_columns
from dagster_project.reading.yaml_file import explained
from dagster_project.settings.base import FIRST_DAY, LAST_DAY
from dagster_project.settings.sources import DAY_S, bare_source
from dagster_project.spreadsheet import from_text

Row = TypeVar("Row", bound=BaseModel)
_NEVER_GROUPED = ("latitude", "longitude", "angle_deg", "tilt_deg", "azimuth_deg", "stuck_pct")
_EPOCH = dt.datetime(1970, 1, 1)


class SideFile(NamedTuple, Generic[Row]):
    """The valid rows by line, a sentence for each of the first mistakes, and how it was read."""

    rows: dict[int, Row]
    problems: list[str]
    headings: Mapping[str, str] = {}
    unused: Sequence[str] = ()


def read_side_file(
    path: Path, model: type[Row], shown_as: str, code_pages: Sequence[str] = ()
) -> dict[int, Row]:
    """The validated rows by line number. Columns that the model does not know are the user's."""
    found = checked_rows(path, model, shown_as, code_pages)
    if found.problems:
        raise SettingsError("\n".join(found.problems))
    return found.rows


@contextmanager
def named_mistakes(shown_as: str) -> Iterator[None]:
    """What makes a side file unreadable is a mistake in the settings."""
    try:
        yield
    except UnreadableFileError as error:
        place = ", " if str(error).startswith("line") else ": "
        raise SettingsError(f"{shown_as}{place}{error}") from None


def checked_rows(
    path: Path, model: type[Row], shown_as: str, code_pages: Sequence[str] = ()
) -> SideFile[Row]:
    required = [name for name, field in model.model_fields.items() if field.is_required()]

    def is_header(cells: list[str]) -> bool:
        return named_columns(cells, model).keys() >= set(required)

    with named_mistakes(shown_as):
        sheet = table_under(path, is_header, code_pages)
        if sheet is None:
            raise UnreadableFileError(
                f"no row names the columns {listed(required)}. Add that header."
            )
        rows, headings, unused = _fields(sheet, model, "" if code_pages else sheet.encoding)
    numeric, timed = _fields_of(model, "number", "integer"), _fields_of(model, "date-time")
    dated = timed | (daily := _fields_of(model, "date"))
    decimal = decimal_evidence(
        cell for row in rows.values() for name, cell in row.items() if name in numeric
    )
    moments, spans = _moments([row[name] for row in rows.values() for name in dated if name in row])
    if any("utc" in headings.get(name, "").lower() for name in timed):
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
                is_span = cell in spans and len(dated.intersection(row)) == 1
                moment = None if is_span else moments.get(cell)
                cells[name] = _dated(name, cell, moment, name in timed, name in daily)
            else:
                mark = "," if "," in cell else "."
                # 1,500 could be a rating of 1500 or of 1.5, unless other cells tell.
                is_sure = name in _NEVER_GROUPED or (mark == "." and sheet.separator != ";")
                cells[name] = _number(cell.rstrip(" %°"), decimal or (mark if is_sure else None))
        try:
            valid[line] = model.model_validate(cells)
        except ValidationError as error:
            problems += [
                f"{shown_as}, line {line}: "
                + ": ".join([*map(str, found["loc"]), explained(found)])
                for found in error.errors()
            ]
    return SideFile(valid, first_problems(problems), headings, unused)


def _fields_of(model: type[BaseModel], *kinds: str) -> set[str]:
    """The fields whose JSON type or format is one of these."""
    return {
        name
        for name, schema in model.model_json_schema()["properties"].items()
        for option in schema.get("anyOf", [schema])
        if option.get("format", option.get("type")) in kinds
    }


def _moments(cells: list[str]) -> tuple[dict[str, dt.datetime], set[str]]:
    """The cells that are sure in the one order of day and month, and those that may be spans."""
    if not cells:
        return {}, set()
    # They bring in Arrow and pandas, for which a plant without a dated file need not wait.
    import pyarrow as pa

    from dagster_project.reading.stamps import read_stamps
    from models_py.quality.time_grid import named_offset

    try:
        stamps = read_stamps([pa.array(cells)], bare_source(interval="1min"))
        order = stamps.proved_order()
    except UnreadableFileError:
        # The doubt is about the dates that do not begin with their year.
        plain = [cell for cell in cells if cell[:4].isdigit()]
        return _moments(plain if len(plain) < len(cells) else [])
    found, last_s = {}, (LAST_DAY - _EPOCH.date()).days * DAY_S
    for at, (cell, clock_s) in enumerate(zip(cells, stamps.clock_s(order), strict=True)):
        # No locale writes the month first with dots.
        is_sure = order or "." in cell[:3] or not abs(clock_s - stamps.month_first[at]) > 0
        if math.isfinite(clock_s) and is_sure:
            word = stamps.words[at]
            offset_s = named_offset(word, "UTC", _EPOCH.year) if word else stamps.utc_offset_s[at]
            zone = None if math.isnan(offset_s) else dt.timezone(dt.timedelta(seconds=offset_s))
            found[cell] = (_EPOCH + dt.timedelta(seconds=min(clock_s, last_s))).replace(tzinfo=zone)
    return found, set(compress(cells, stamps.may_be_range))


def _dated(
    name: str, cell: str, moment: dt.datetime | None, takes_time: bool, takes_date: bool
) -> dt.date | str | None:
    """A date alone stands for the whole of its day. Text is for the model to refuse."""
    is_start = name in ("start", "date")
    if moment is None or (is_start and not FIRST_DAY <= moment.date() < LAST_DAY):
        return f"{cell}?"
    is_midnight, is_endless = moment.time() == dt.time(), moment.date() >= LAST_DAY
    is_bare, is_day_end = is_midnight and ":" not in cell, is_midnight and "24:00" in cell
    # A field that takes either has a time only if its cell has one.
    if not takes_time or (takes_date and (is_bare or is_day_end or is_endless)):
        return moment.date() - dt.timedelta(days=is_day_end)
    return None if is_endless else moment + dt.timedelta(days=is_bare and not is_start)


def _fields(
    sheet: Sheet, model: type[BaseModel], guessed_encoding: str
) -> tuple[dict[int, dict[str, str]], dict[str, str], list[str]]:
    """The filled fields of each line, the heading of each field, and the other headings."""
    (header_line, header), *body = sheet.table
    rows = {}
    for line, cells in (row for row in body if row[1] != header):
        if any(cell.strip() for cell in cells[len(header) :]):
            raise UnreadableFileError(
                f"line {line} has more cells than the header. Put quotes around values that "
                f'hold "{sheet.separator}".'
            )
        damaged = next((one for one in cells if "\ufffd" in one), None)
        if cell := garbled(cells, guessed_encoding) or damaged:
            raise UnreadableFileError(
                f'line {line}: "{cell.strip()[:40]}" looks garbled. Save the file as UTF-8, or '
                "give a source the file's encoding, such as cp1251."
            )
        rows[line] = [cell.strip() for cell in cells] + [""] * (len(header) - len(cells))
    named = named_columns(header, model)
    unused = {
        at: [cells[at] for cells in rows.values() if not is_blank(cells[at])]
        for at, heading in enumerate(header)
        if heading.strip() and not any(at in places for places in named.values())
    }
    for doubt in column_doubts(header, named, model, unused):
        raise UnreadableFileError(f"line {header_line}: {doubt}")

    def fields(cells: list[str]) -> dict[str, str]:
        joined = {name: " ".join(cells[at] for at in own).strip() for name, own in named.items()}
        return {name: cell for name, cell in joined.items() if cell}

    filled = {line: row for line, cells in rows.items() if (row := fields(cells))}
    return filled, fields(header), [header[at].strip() for at in unused]


def _number(cell: str, decimal: str | None) -> float | str:
    """The cell's number, or its text for the model to refuse."""
    readings = {to_number(cell, mark) for mark in (decimal or ".,")}
    if len(readings) > 1:
        return f"{cell} (a decimal mark or a thousands separator?)"
    number = readings.pop()
    return cell if number is None else number
