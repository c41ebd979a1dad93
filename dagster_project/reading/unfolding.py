"""Folded tables as a row for each stamp: stacked blocks, rows of days, columns of days."""

import re
from collections.abc import Callable
from functools import partial

from dagster_project.reading.cells import tidy_text
from dagster_project.reading.nem12 import is_nem12, nem12_tables
from dagster_project.reading.rows import Row

# Each table under its name.
_Tables = dict[str, list[Row]]

# The header of a folded table lies within these rows, and has this many times of day.
_HEAD_ROWS, _MIN_TIMES = 20, 12
_DATE = r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}"
_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?"
_DAY_HEADING = re.compile(rf"({_DATE})(?: 00:00(?::00)?)?\s*(.*)")
# A range such as 06:00-06:30 goes by its start.
_TIME_OF_DAY = re.compile(rf"({_CLOCK})(?: ?- ?{_CLOCK})?")
_HOUR_HEADING = re.compile(r"(?i)(hours?|time|hora|stunde|(uhr)?zeit|heure|ora)\b|$")
_BLOCK_TITLE = re.compile(r"#\s*(.+?)\s+ESN:\s*(\S*)")
# Most files fail this, which spares them a closer look.
_MAY_BE_FOLDED = re.compile(
    rf"ESN:|^\W*(100\W+NEM12|300\W+\d{{8}})|(\d:\d\d[^:\n]{{1,12}}\d:\d\d[^\n]*?){{4}}\d:\d\d"
    rf"|^[^\d\n]{{1,24}}{_DATE}|{_DATE}[^\d\n]{{1,24}}$",
    re.MULTILINE,
)


def may_be_folded(opening: str) -> bool:
    return bool(_MAY_BE_FOLDED.search(opening))


def unfolding_of(head: list[Row]) -> Callable[[list[Row]], _Tables] | None:
    """What turns all rows into plain tables, if the first ones are of a folded table."""
    tidy = ((line, [tidy_text(cell) for cell in cells]) for line, cells in head[: 2 * _HEAD_ROWS])
    filled = [(line, cells) for line, cells in tidy if any(cells)]
    if is_nem12([cells for _, cells in filled[:_HEAD_ROWS]]):
        return nem12_tables
    for at, (line, cells) in enumerate(filled[:_HEAD_ROWS]):
        below = [row for _, row in filled[at + 1 : at + 4]]
        if _BLOCK_TITLE.fullmatch(cells[0]) and below and below[0][0].lower() == "#time":
            return _blocks
        if (hours := _column_of_hours(cells, below)) is not None:
            return partial(_day_columns, line, hours)
        times = [place for place, cell in enumerate(cells) if _TIME_OF_DAY.fullmatch(cell)]
        if len(times) >= _MIN_TIMES and below:
            dates = [place for place, cell in enumerate(below[0]) if _DAY_HEADING.fullmatch(cell)]
            if dates and dates[0] < times[0] and not _DAY_HEADING.fullmatch(cells[dates[0]]):
                return partial(_day_rows, line, dates[0], times)
    return None


def _blocks(rows: list[Row]) -> _Tables:
    """A Huawei SmartLogger writes each device's rows under its name and its own header."""
    tables: dict[tuple[str, ...], list[Row]] = {}
    device, table = ["", ""], list[Row]()
    for line, cells in rows:
        first = tidy_text(cells[0]) if cells else ""
        if title := _BLOCK_TITLE.fullmatch(first):
            device = [title[1], f"ESN:{title[2]}"]
        elif first.lower() == "#time":
            names = tuple(filter(None, map(tidy_text, cells)))
            table = tables.setdefault(names, [(line, [first, "Device", "ESN", *cells[1:]])])
        elif any(cells) and not first.startswith("#"):
            table.append((line, [cells[0], *device, *cells[1:]]))
    filled = [table for table in tables.values() if len(table) > 1] or list(tables.values())
    return {f"from line {one[0][0]}" * (len(filled) > 1): one for one in filled}


def _column_of_hours(cells: list[str], below: list[list[str]]) -> int | None:
    """Its place, if the row heads columns of days. A row of units may lie between."""
    days = [place for place, cell in enumerate(cells) if _DAY_HEADING.fullmatch(cell)]
    for place in (days[0] - 1, days[-1] + 1) if days else ():
        if not (0 <= place < len(cells) and _HOUR_HEADING.match(cells[place])):
            continue
        fitting = [row for row in below if place < len(row) and not any(row[len(cells) :])]
        has_dates = any(_DAY_HEADING.fullmatch(cell) for row in below for cell in row)
        if sum(bool(_time_of_day(row[place])) for row in fitting) > 1 and not has_dates:
            return place
    return None


def _time_of_day(cell: str) -> str | None:
    text = tidy_text(cell)
    found = _TIME_OF_DAY.fullmatch(text) or re.fullmatch(r"(\d\d?)(?:[.,]0+)?", text)
    return found[1] if found else None


def _day_columns(header_line: int, hours: int, rows: list[Row]) -> _Tables:
    """What follows a heading's date, such as a unit, names the quantity. Totals are left out."""
    places: dict[str, dict[str, int]] = {}
    for place, cell in enumerate(dict(rows)[header_line]):
        if found := _DAY_HEADING.fullmatch(tidy_text(cell)):
            places.setdefault(found[1], {})[found[2]] = place
    quantities = list(dict.fromkeys(name for day in places.values() for name in day))
    names = [name if re.match(r"\w{4}", name) else f"Value {name}".strip() for name in quantities]
    times = [
        (line, time, dict(enumerate(cells)))
        for line, cells in rows
        if line > header_line and (time := _time_of_day("".join(cells[hours : hours + 1])))
    ]
    body = [
        (line, [date, time, *(cells.get(own.get(name, -1), "") for name in quantities)])
        for date, own in places.items()
        for line, time, cells in times
    ]
    return {"": [(header_line, ["Date", "Time", *names]), *body]}


def _day_rows(header_line: int, date: int, times: list[int], rows: list[Row]) -> _Tables:
    """The cells before the readings go with each of them. Those after, such as a total, do not."""
    names = dict(rows)[header_line]
    labels = [place for place in range(times[0]) if place != date]
    clocks = {place: str(_time_of_day(names[place])) for place in times}
    body = [
        (line, [cells[date], clock, *(cells[at] for at in labels), cells[place]])
        for line, cells in rows
        for place, clock in clocks.items()
        if line > header_line and place < len(cells) and re.search(r"\d", cells[date])
    ]
    return {"": [(header_line, ["Date", "Time", *(names[at] for at in labels), "Value"]), *body]}
