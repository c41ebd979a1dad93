"""Finding the header, the time columns and the devices of a file that no settings describe."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.drafting.vocabulary import meaning, words
from dagster_project.errors import UnreadableFileError
from dagster_project.reading.blocks import read_blocks
from dagster_project.reading.cells import is_blank, tidy_text, to_number
from dagster_project.reading.header import Header
from dagster_project.reading.sheets import Row, Sheet, open_sheets
from dagster_project.reading.stamps import Stamps, read_stamps
from dagster_project.settings.sources import Dialect, Source

_PARTS = [
    "year|ano|jahr|yyyy",
    "month|mes|monat",
    "day|dia|tag",
    "hour|hora|stunde|hr",
    "minute|minuto|min",
]
_DAY_OF_YEAR = "doy|day of year|julian day|dia juliano"
_TIMELIKE = re.compile(r"time|stamp|date|data|fecha|datum|zeit|hora|epoch|unix|^ts$|^$|measured on")
_HEADER_ROWS = 8
_YEARS = (1.6e8, 4e9)


@dataclass(frozen=True)
class Layout:
    """A file's structure and its first block of rows, as columns of text."""

    path: Path
    separator: str
    # The header: the row of names, the rows around it, and everything above the data.
    names: list[str]
    notes: list[list[str]]
    preamble: list[list[str]]
    time: list[int]
    columns: dict[int, pa.Array]
    stamps: Stamps
    device: int | None = None
    tag: int | None = None
    value: int | None = None

    def column_name(self, at: int) -> str:
        """The name by which settings can pick the column; its place if the name will not do."""
        name = tidy_text(self.names[at])
        return (
            name
            if name and [tidy_text(one) for one in self.names].count(name) == 1
            else f"#{at + 1}"
        )


def bare_source(time_count: int = 1, interval: str = "1h") -> Source:
    """Just enough settings to read stamps and numbers with."""
    return Source.model_validate(
        {
            "name": "draft",
            "files": "*",
            "interval": interval,
            "time": {"columns": ["time"] * time_count, "zone": "UTC", "label": "start"},
            "channels": [{"column": "value", "signal": "ghi", "unit": "W/m2"}],
        }
    )


def find_layout(path: Path) -> Layout:
    for sheet in open_sheets(path, Dialect()):
        for separator, rows in sheet.heads():
            if found := _table(rows):
                return _with_row_labels(_read(path, sheet, separator, rows, *found))
    raise UnreadableFileError(
        "its first 300 lines have no column of dates and times under a header."
    )


def _table(rows: list[Row]) -> tuple[int, list[int]] | None:
    """The index of the first data row, and the time columns."""
    filled = [cells for _, cells in rows if any(cells)]
    if len(filled) < 2 or max(map(len, filled)) < 2:
        return None
    best: tuple[int, int, list[int]] | None = None
    for time in _time_candidates(rows):
        texts = [
            pa.array([cells[at] if at < len(cells) else None for _, cells in rows], pa.string())
            for at in time
        ]
        try:
            stamps = read_stamps(texts, bare_source(len(time), "1min" if len(time) == 3 else "1h"))
        except UnreadableFileError:
            continue
        clock = np.fmax(stamps.day_first, stamps.month_first)
        is_read = (clock > _YEARS[0]) & (clock < _YEARS[1])
        # A date in a title stands alone; a table's rows are as wide as one another.
        widths = np.array([sum(bool(cell.strip()) for cell in cells) for _, cells in rows])
        is_read &= widths > len(time)
        runs = is_read & np.r_[is_read[1:], True] & np.r_[is_read[2:], True, True]
        is_timed = len(set(clock[is_read] % 86400)) > 1
        if is_read.sum() > 0.3 * (len(filled) - 20) and is_read.any():
            first = int((runs if runs.any() else is_read).argmax())
            if first and (best is None or is_timed > best[0]):
                best = is_timed, first, time
    return (best[1], best[2]) if best else None


def _time_candidates(rows: list[Row]) -> list[list[int]]:
    """Sets of columns that might spell the time, likeliest first."""
    for _, cells in rows[:40]:
        names = [words(cell) for cell in cells[:30]]

        def place(pattern: str, names: list[str] = names) -> int | None:
            return next((at for at, name in enumerate(names) if re.fullmatch(pattern, name)), None)

        parts, day_of_year = [place(pattern) for pattern in _PARTS], place(_DAY_OF_YEAR)
        if parts[0] is not None and day_of_year is not None:
            return [[parts[0], day_of_year, day_of_year + 1]]
        if None not in parts[:4]:
            return [[at for at in parts if at is not None]]
    body = [cells for _, cells in rows[len(rows) // 2 :] if any(cells)][:20]
    candidates = []
    for at in range(min(max(map(len, body), default=0), 30)):
        cells = [cells[at].strip() for cells in body if at < len(cells)]
        is_spelled = (
            sum(bool(re.search(r"\d[-/. ]\w+[-/., ]+\d", cell)) for cell in cells) > len(cells) / 3
        )
        # A bare number is a time only if its name says so.
        is_named = any(
            at < len(row) and _TIMELIKE.search(words(row[at])) and any(row)
            for _, row in rows[:_HEADER_ROWS]
        )
        if is_spelled or is_named:
            candidates += [[at], [at, at + 1]]
    return candidates


def _read(
    path: Path, sheet: Sheet, separator: str, rows: list[Row], first: int, time: list[int]
) -> Layout:
    above = [cells for _, cells in rows[:first]]
    width = Counter(len(cells) for _, cells in rows[first:] if any(cells)).most_common(1)[0][0]
    near = [(line, cells) for line, cells in rows[:first][-_HEADER_ROWS:] if any(cells)] or rows[:1]

    def worth(row: Row) -> tuple[bool, int, int]:
        # Names are distinct, longer than units, and about as many as the columns.
        texts = {cell.strip() for cell in row[1][:width] if re.search(r"[^\W\d]", cell)}
        known = sum(
            (bool(meaning(text)) and len(text) > 4) or words(text) in ("ghi", "poa")
            for text in texts
        )
        return width - 1 <= len(row[1]) <= 1.3 * width + 1, known, len(texts)

    line, names = max(near, key=worth)
    names = names + [""] * (max(time) + 1 - len(names))
    wanted = list(range(min(len(names), width)))
    header = Header(
        separator, line, rows[first][0], names, time, None, None, wanted, [], rows[first:]
    )
    block = next(read_blocks(sheet, header))
    parts = [block.columns[at] for at in time]
    # A bare number is hhmm if any is too large for an hour.
    is_hhmm = pc.any(pc.match_substring_regex(parts[-1], r"^\s*([3-9]\d|\d{3,4})\b")).as_py()
    stamps = read_stamps(parts, bare_source(len(time), "1min" if is_hhmm else "1h"))
    notes = [cells for number, cells in near if number != line and len(cells) <= 1.3 * width + 1]
    return Layout(path, separator, names, notes, above, time, block.columns, stamps)


def _with_row_labels(layout: Layout) -> Layout:
    """Where stamps repeat, the column that tells the rows apart names a device or a tag."""
    stamps = layout.stamps.texts
    distinct = len(pc.unique(stamps))
    labels, numbers = {}, []
    for at, column in layout.columns.items():
        if at in layout.time:
            continue
        texts = [
            text for text in pc.unique(column[:20_000]).to_pylist() if text and not is_blank(text)
        ]
        is_numeric = (
            sum(any(to_number(text, mark) is not None for mark in ".,") for text in texts[:50])
            > len(texts[:50]) / 2
        )
        numbers += [at] * is_numeric
        is_id = re.search(
            r"\b(id|device|inverter|inversor|wechselrichter|serial|unit|tag)\b",
            words(layout.names[at]),
        )
        if len(texts) > 1 and (not is_numeric or (is_id and not meaning(layout.names[at]))):
            pairs = pc.binary_join_element_wise(stamps, column.fill_null(""), "|")
            labels[at] = len(pc.unique(pairs)), -len(texts), texts
    if not labels:
        return layout
    label = max(labels, key=lambda at: labels[at][:2])
    if labels[label][0] < 1.3 * distinct:
        return layout
    values = [
        at
        for at in numbers
        if at != label and not re.search("quality|status|flag", words(layout.names[at]))
    ]
    if (
        len(values) == 1
        and any(map(meaning, labels[label][2]))
        and not meaning(layout.names[values[0]])
    ):
        return replace(layout, tag=label, value=values[0])
    return replace(layout, device=label)
