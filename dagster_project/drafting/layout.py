"""Finding the header, the time columns and the devices of a file that no settings describe."""

import datetime as dt
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, product
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.drafting.vendors import Vendor, vendor_of
from dagster_project.drafting.vocabulary import is_at_grid, is_unit, meaning, words
from dagster_project.errors import UnreadableFileError
from dagster_project.names import name_key
from dagster_project.reading.blocks import has_text, read_blocks
from dagster_project.reading.cells import is_blank, tidy_text, to_number
from dagster_project.reading.encodings import garbled
from dagster_project.reading.header import Header, with_blank_header
from dagster_project.reading.sheets import Row, Sheet, open_sheets
from dagster_project.reading.stamps import Stamps, date_in_name, read_stamps
from dagster_project.reading.workbooks import WorkbookSheet
from dagster_project.settings.sources import Dialect, bare_source
from models_py.arrays import Floats, Ints

_PARTS = [
    "year|ano|jahr|yyyy",
    "month|mes|monat",
    "day|dia|tag",
    "hour|hora|stunde|hr",
    "minute|minuto|min",
]
_DAY_OF_YEAR = "doy|day of year|julian day|dia juliano"
_TIMELIKE = re.compile(r"time|stamp|date|data|fecha|datum|zeit|hora|epoch|unix|^ts$|^$|measured on")
_HOURLIKE = re.compile(r"^(time|hour|hora|hr|stunde|uhrzeit|zeit|hhmm|hh mm|[a-z]st|utc)\b")
_SPELLED_DATE = re.compile(r"\d[-/. ]\w+[-/., ]+\d|^(19|20)\d\d[01]\d[0-3]\d$")
_DEVICE_HEADING = re.compile(
    r"^(source key|manage object|serial|seriennummer|s ?n|tag|id)( (no|nr|number|num|name))?$"
    r"|^(device|inverter|inv|inversor|wechselrichter|wr|gerat|unit|equipment|entity)"
    r"( (id|no|nr|number|name|serial( number)?|sn))?$"
)
# A Sunny Boy's model, such as SB 4000 or SB3.6-1AV, reads like the name of a string box.
_MODEL = re.compile(r"SB ?([1-9]\d?00(?!\d)|\d\.\d-)")
_UNIT_HEADING = re.compile(r"\b(units?|uom|einheit|unidade?|unite|unita|eenheid)\b")
_HEADER_ROWS, _MAX_SHEETS = 8, 60
_YEARS = (1.6e8, 4e9)


@dataclass(frozen=True)
class FileLayout:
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
    message: int | None = None
    vendor: Vendor | None = None
    # The workbook's sheet, and the columns of formulas without saved results in it.
    sheet: str | None = None
    unsaved: frozenset[int] = frozenset()
    has_date_in_name: bool = False
    # The encoding that the user gave.
    encoding: str | None = None
    # For a column of values, the column that gives each row's unit.
    units: dict[int, int] = field(default_factory=dict)

    @cached_property
    def clock_s(self) -> Floats:
        """Under the date order that they prove, or else that keeps the days together."""
        orders = (self.stamps.day_first, self.stamps.month_first)
        return min(
            orders,
            key=lambda one: (np.isnan(one).sum(), np.ptp(one[one > 0]) if (one > 0).any() else 0),
        )

    @cached_property
    def groups(self) -> Ints:
        """A number for each row's device or tag."""
        at = self.tag if self.device is None else self.device
        if at is None:
            return np.zeros(len(self.clock_s), dtype=np.int64)
        return np.asarray(pc.dictionary_encode(self.columns[at].fill_null("")).indices, np.int64)

    def column_name(self, at: int) -> str:
        """The name by which settings can pick the column, such as "Pac#2" or, without one, "#1"."""
        name, keys = tidy_text(self.names[at]), self._keys
        if not name:
            return f"#{at + 1}"
        return f"{name}#{keys[: at + 1].count(keys[at])}" if self.is_repeated(at) else name

    def is_repeated(self, at: int) -> bool:
        return self._key_counts[self._keys[at]] > 1

    @cached_property
    def _keys(self) -> list[str]:
        return [name_key(tidy_text(name)) for name in self.names]

    @cached_property
    def _key_counts(self) -> Counter[str]:
        return Counter(self._keys)


def find_layouts(
    path: Path, vendors: list[Vendor], encoding: str | None = None
) -> list[FileLayout]:
    """A layout for each of the file's sheets that holds a time series."""
    layouts = []
    for sheet in islice(open_sheets(path, Dialect(encoding=encoding)), _MAX_SHEETS):
        heads, date = sheet.heads(), date_in_name(f"{path.name} {sheet.name}")
        for given, (separator, rows) in product(dict.fromkeys((None, date)), heads):
            if found := _table(rows, given):
                layout = _read(path, sheet, separator, rows, *found, given)
                layout = _with_row_labels(_with_units(_with_vendor(layout, vendors)))
                if not encoding:
                    _refuse_garbled(layout, sheet.encoding)
                layouts.append(replace(layout, encoding=encoding))
                break
    if not layouts:
        raise UnreadableFileError(
            "its first 300 lines have no column of dates and times. Export the "
            "readings of each day or interval, with their full dates."
        )
    return layouts


def _refuse_garbled(layout: FileLayout, encoding: str) -> None:
    labels = (layout.columns[at] for at in (layout.device, layout.tag) if at is not None)
    names = [*layout.names, *(text for column in labels for text in _distinct_texts(column))]
    if name := garbled(names, encoding):
        raise UnreadableFileError(
            f'names such as "{name[:40]}" look garbled. Give the encoding of its text, such as '
            "--encoding cp1251 for Cyrillic or gbk for Chinese, or save it as UTF-8."
        )


def joined(layouts: list[FileLayout]) -> FileLayout:
    """Files of one header as one, so that their columns are judged on all their days."""
    first = layouts[0]
    if len(layouts) == 1:
        return first
    texts, *fields = zip(*(vars(one.stamps).values() for one in layouts), strict=True)
    return replace(
        first,
        columns={
            at: pa.concat_arrays([one.columns[at] for one in layouts]) for at in first.columns
        },
        stamps=Stamps(pa.concat_arrays(texts), *map(np.concatenate, fields)),
    )


def _with_vendor(layout: FileLayout, vendors: list[Vendor]) -> FileLayout:
    """The layout with its vendor, and without the rows that are only a message."""
    layout = replace(layout, vendor=(vendor := vendor_of(layout.preamble, vendors)))
    names = [tidy_text(name) for name in layout.names]
    if not vendor or vendor.message_column not in names:
        return layout
    at = names.index(vendor.message_column)
    if at not in layout.columns:
        return layout
    keep = ~has_text(layout.columns[at])
    texts, *fields = vars(layout.stamps).values()
    return replace(
        layout,
        message=at,
        columns={place: column.filter(keep) for place, column in layout.columns.items()},
        stamps=Stamps(texts.filter(keep), *(one[keep] for one in fields)),
    )


def _with_units(layout: FileLayout) -> FileLayout:
    """A column of units is of the column whose name it repeats, or else of a neighbour."""
    names, units = [words(name) for name in layout.names], dict[int, int]()
    for at, column in layout.columns.items():
        texts = _distinct_texts(column)
        # A lone letter may as well be a status or a device.
        is_sure = _UNIT_HEADING.search(names[at]) or all("W" in text for text in texts)
        if not (texts and is_sure and all(map(is_unit, texts))):
            continue
        stem = " ".join(_UNIT_HEADING.sub("", names[at]).split())
        near = sorted(set(layout.columns) - {at, *layout.time}, key=lambda one: abs(one - at + 0.1))
        owners = [one for one in near if stem and names[one] == stem] or [
            one for one in near if abs(one - at) == 1 and _is_numeric(layout.columns[one])
        ]
        units |= dict.fromkeys(owners[:1], at)
    return replace(layout, units=units)


def _distinct_texts(column: pa.Array) -> list[str]:
    return [text for text in pc.unique(column[:20_000]).to_pylist() if text and not is_blank(text)]


def _is_numeric(column: pa.Array) -> bool:
    texts = _distinct_texts(column)[:50]
    numbers = sum(any(to_number(text, mark) is not None for mark in ".,") for text in texts)
    return numbers > len(texts) / 2


def _table(rows: list[Row], date: dt.date | None) -> tuple[int, list[int]] | None:
    """The index of the first data row, and the time columns."""
    filled = [cells for _, cells in rows if any(cells)]
    if len(filled) < 2 or max(map(len, filled)) < 2:
        return None
    best: tuple[int, int, list[int]] | None = None
    for time in _time_of_day_candidates(rows) if date else _time_candidates(rows):
        texts = [
            pa.array([cells[at] if at < len(cells) else None for _, cells in rows], pa.string())
            for at in time
        ]
        try:
            stamps = read_stamps(
                texts, bare_source(len(time), "1min" if len(time) == 3 else "1h"), date
            )
        except UnreadableFileError:
            continue
        clock = np.fmax(stamps.day_first, stamps.month_first)
        is_read = (clock > _YEARS[0]) & (clock < _YEARS[1])
        # A date in a title stands alone; a table's rows are as wide as one another.
        is_read &= np.array([bool(re.search(r"\d", text or "")) for text in texts[0].to_pylist()])
        widths = np.array([sum(bool(cell.strip()) for cell in cells) for _, cells in rows])
        runs = is_read & np.r_[is_read[1:], True] & np.r_[is_read[2:], True, True]
        # Rows without values, as at night, belong to the table if they begin such a run.
        is_read &= (widths > len(time)) | runs
        runs &= is_read
        is_timed = len(set(clock[is_read] % 86400)) > 1
        # Beside a date that has one row, a time is that of the day's peak or start.
        if len(time) == 2 and len(set(clock[is_read] // 86400)) == is_read.sum() > 1:
            continue
        if is_read.sum() > 0.3 * (len(filled) - 20) and is_read.any():
            first = int((runs if runs.any() else is_read).argmax())
            if best is None or is_timed > best[0]:
                best = is_timed, first, time
    return (best[1], best[2]) if best else None


def _time_of_day_candidates(rows: list[Row]) -> list[list[int]]:
    middle = rows[len(rows) // 2][1]
    return [[at] for at, cell in enumerate(middle[:3]) if re.match(r'[="]*\d\d?:\d\d', cell)]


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
    clocks = [
        at
        for at, cell in enumerate(body[0] if body else [])
        if re.fullmatch(r"\s*\d\d?:\d\d(:\d\d)?( ?[AP]M)?\s*", cell)
    ]
    candidates = []
    for at in range(min(max(map(len, body), default=0), 30)):
        cells = [cells[at].strip() for cells in body if at < len(cells)]
        is_spelled = sum(bool(_SPELLED_DATE.search(cell)) for cell in cells) > len(cells) / 3
        # A bare number is a time only if its name says so.
        is_named = any(
            at < len(row) and _TIMELIKE.search(words(row[at])) and any(row)
            for _, row in rows[:_HEADER_ROWS]
        )
        if is_spelled or is_named:
            # A day's yield beside its date could pass for an hour.
            has_hours = any(
                ":" in cell for cells in body for cell in cells[at + 1 : at + 2]
            ) or any(
                _HOURLIKE.search(words(cell))
                for _, row in rows[:40]
                for cell in row[at + 1 : at + 2]
            )
            candidates += [[at], [at, at + 1]] if has_hours else [[at]]
            candidates += [[at, other] for other in clocks if other not in (at, at + 1)][:1]
    return candidates


def _read(
    path: Path,
    sheet: Sheet,
    separator: str,
    rows: list[Row],
    first: int,
    time: list[int],
    date: dt.date | None,
) -> FileLayout:
    if not first:
        rows, first = with_blank_header(rows), 1
    above = [cells for _, cells in rows[:first]]
    width = Counter(len(cells) for _, cells in rows[first:] if any(cells)).most_common(1)[0][0]
    near = [(line, cells) for line, cells in rows[:first][-_HEADER_ROWS:] if any(cells)] or rows[:1]

    def worth(row: Row) -> tuple[bool, int, int]:
        # Names are distinct, longer than units, and about as many as the columns.
        texts = {cell.strip() for cell in row[1][:width] if re.search(r"[^\W\d]", cell)}
        known = sum(
            (bool(meaning(text)) and len(text.strip("[()]")) > 4)
            or words(text) in ("ghi", "poa", "pac")
            for text in texts
            if not _MODEL.match(text)
        )
        return width - 1 <= len(row[1]) <= 1.3 * width + 1, known, len(texts)

    # A table above this one, such as a list of devices, ends at an empty row.
    gaps = [line for line, cells in rows[: first - 1] if not any(cells)]
    near = [row for row in near if row[0] > max(gaps, default=0)] or near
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
    stamps = read_stamps(parts, bare_source(len(time), "1min" if is_hhmm else "1h"), date)
    notes = [cells for number, cells in near if number != line and len(cells) <= 1.3 * width + 1]
    layout = FileLayout(path, separator, names, notes, above, time, block.columns, stamps)
    if isinstance(sheet, WorkbookSheet):
        unsaved = frozenset(filter(sheet.has_unsaved_formulas, wanted))
        layout = replace(layout, sheet=sheet.title, unsaved=unsaved)
    return replace(layout, has_date_in_name=date is not None)


def _with_row_labels(layout: FileLayout) -> FileLayout:
    """Where stamps repeat, the column that tells the rows apart names a device or a tag."""
    stamps = layout.stamps.texts
    distinct = len(pc.unique(stamps))
    labels, numbers = {}, []
    for at, column in layout.columns.items():
        if at in (*layout.time, *layout.units.values()):
            continue
        texts, is_numeric = _distinct_texts(column), _is_numeric(column)
        numbers += [at] * is_numeric
        name = words(layout.names[at])
        is_id = bool(_DEVICE_HEADING.search(name)) and not layout.is_repeated(at)
        is_id &= not meaning(layout.names[at]) and len(texts) <= max(len(stamps) / 3, 1)
        if texts and (is_id or (len(texts) > 1 and not is_numeric)):
            pairs = pc.binary_join_element_wise(stamps, column.fill_null(""), "|")
            labels[at] = len(pc.unique(pairs)), is_id, len(texts) * (1 if is_id else -1), texts
    if not labels:
        return layout
    # A status also parts the rows of one stamp, by chance and never quite.
    most = max(one[0] for one in labels.values())
    label = max(labels, key=lambda at: (labels[at][0] > 0.97 * most, *labels[at][1:3]))
    # Devices that are polled in turn share no stamp, and next month may bring a second one.
    if labels[label][0] < 1.3 * distinct and not labels[label][1]:
        return layout
    values = [
        at
        for at in numbers
        if at != label and not re.search("quality|status|flag", words(layout.names[at]))
    ]
    if (
        len(values) == 1
        and any(meaning(text) or is_at_grid(text) for text in labels[label][3])
        and not meaning(layout.names[values[0]])
    ):
        return replace(layout, tag=label, value=values[0])
    return replace(layout, device=label)
