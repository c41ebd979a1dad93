"""Finding the header, the time columns and the devices of a file that no settings describe."""

import datetime as dt
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, product
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.drafting.vendors import Vendor, vendor_of
from dagster_project.drafting.vocabulary import is_at_grid, is_unit, meaning, words
from dagster_project.errors import UnreadableFileError
from dagster_project.names import name_key
from dagster_project.reading.blocks import read_blocks
from dagster_project.reading.cells import is_blank, tidy_text, to_number
from dagster_project.reading.encodings import garbled
from dagster_project.reading.header import Header, header_above, usual_width
from dagster_project.reading.rows import Row, Sheet
from dagster_project.reading.sheets import open_sheets
from dagster_project.reading.stamps import Stamps, date_in_name, read_stamps
from dagster_project.reading.text_columns import distinct, has_text, matching
from dagster_project.settings.sources import DAY_S, Dialect, bare_source
from models_py.arrays import Flags, Floats, Ints

_PARTS = [
    "year|ano|jahr|yyyy",
    "month|mes|monat",
    "day|dia|tag",
    "hour|hora|stunde|hr",
    "minute|minuto|min",
    "doy|day of year|julian day|dia juliano",
]
_TIMELIKE = re.compile(r"time|stamp|date|data|fecha|datum|zeit|hora|epoch|unix|^ts$|^$|measured on")
_HOURLIKE = re.compile(r"^(time|hour|hora|hr|stunde|uhrzeit|zeit|hhmm|hh mm|[a-z]st|utc)\b")
_CLOCK = re.compile(r"\s*\d\d?:\d\d(:\d\d)?( ?[AP]M)?\s*")
_SPELLED_DATE = re.compile(r"\d[-/. ]\w+[-/., ]+\d|^(19|20)\d\d[01]\d[0-3]\d$")
_DEVICE_HEADING = re.compile(
    r"^(source key|manage object|serial|seriennummer|s ?n|tag|id)( (no|nr|number|num|name))?$"
    r"|^(device|inverter|inv|inversor|wechselrichter|wr|gerat|unit|equipment|entity)"
    r"( (id|no|nr|number|name|serial( number)?|sn))?$"
)
# A Sunny Boy's model, such as SB 4000 or SB3.6-1AV, reads like the name of a string box.
_MODEL = re.compile(r"SB ?([1-9]\d?00(?!\d)|\d\.\d-)")
_UNIT_HEADING = re.compile(r"\b(units?|uom|einheit|unidade?|unite|unita|eenheid)\b")
_FLAG = re.compile("quality|status|flag")
_MAX_SHEETS = 60
_INTERVALS = [seconds for seconds in range(1, 3601) if 3600 % seconds == 0]
_USUAL_INTERVALS = (1, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600)


class OneStampError(UnreadableFileError):
    """The file alone does not show its interval."""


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
    interval_s: int = 0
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
        return min(orders, key=lambda one: (np.isnan(one).sum(), span_s(one)))

    @cached_property
    def groups(self) -> Ints:
        """A number for each row's device or tag."""
        at = self.tag if self.device is None else self.device
        if at is None:
            return np.zeros(len(self.clock_s), dtype=np.int64)
        return distinct(self.columns[at])[1]

    @property
    def is_daily(self) -> bool:
        return self.interval_s == DAY_S

    def with_rows(self, is_kept: Flags) -> "FileLayout":
        columns = {at: column.filter(is_kept) for at, column in self.columns.items()}
        return replace(self, columns=columns, stamps=self.stamps.filter(is_kept))

    def column_name(self, at: int) -> str:
        """The name by which settings can pick the column, such as "Pac#2" or, without one, "#1"."""
        name, same = self.names[at], self._namesakes[name_key(self.names[at])]
        return f"{name}#{same.index(at) + 1}" if name and same[1:] else name or f"#{at + 1}"

    def is_repeated(self, at: int) -> bool:
        return len(self._namesakes[name_key(self.names[at])]) > 1

    @cached_property
    def _namesakes(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for at, name in enumerate(self.names):
            found.setdefault(name_key(name), []).append(at)
        return found


def find_layouts(
    path: Path, vendors: list[Vendor], encoding: str | None = None
) -> list[FileLayout]:
    """A layout for each of the file's sheets that holds a time series."""
    layouts = []
    for sheet in islice(open_sheets(path, Dialect(encoding=encoding)), _MAX_SHEETS):
        heads, date = sheet.heads(), date_in_name(f"{path.name} {sheet.name}")
        for given, (separator, rows) in product(dict.fromkeys((None, date)), heads):
            if layout := _read(path, sheet, separator, rows, given):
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
    columns = {at: pa.concat_arrays([one.columns[at] for one in layouts]) for at in first.columns}
    return replace(first, columns=columns, stamps=Stamps.joined(one.stamps for one in layouts))


def is_plausible(clock_s: Floats) -> Flags:
    """From 1975 to the end of this century."""
    return (clock_s > 1.6e8) & (clock_s < 4e9)


def span_s(clock_s: Floats) -> float:
    return float(np.ptp(clock_s[clock_s > 0])) if (clock_s > 0).any() else 0


def interval_of(layout: FileLayout) -> int:
    """The usual step between its stamps, in seconds."""
    layout.stamps.proved_order()  # It refuses a mix of orders.
    # Devices that are polled in turn have stamps a few seconds apart.
    rows = pd.DataFrame({"group": layout.groups, "clock_s": layout.clock_s}).sort_values("clock_s")
    steps = rows.groupby("group")["clock_s"].diff().loc[lambda step: step >= 1]
    if (steps.empty or steps.min() > 0.8 * DAY_S) and rows.duplicated().mean() > 0.5:
        raise UnreadableFileError(
            "it has many rows for each date, and no readable time of day. Export it with the date "
            "and the time in one column."
        )
    if steps.empty and not (layout.clock_s % DAY_S == 0).any():
        raise OneStampError("it has only one time, so its interval cannot be told. Export more.")
    if steps.empty or 0.8 * DAY_S < steps.quantile(0.25) < 1.2 * DAY_S:
        return DAY_S
    if (usual := float(steps.median())) > 4500:
        raise UnreadableFileError(
            "its rows are neither a day apart nor an hour or less. Export it at such an interval."
        )
    likely = (*_USUAL_INTERVALS, usual)
    return min(_INTERVALS, key=lambda one: abs(np.log(one / usual)) + 0.25 * (one not in likely))


def _with_vendor(layout: FileLayout, vendors: list[Vendor]) -> FileLayout:
    """The layout with its vendor, and without the rows that are only a message."""
    vendor = vendor_of(layout.preamble, vendors)
    for at, column in layout.columns.items():
        if vendor and layout.names[at] == vendor.message_column:
            return replace(layout.with_rows(~has_text(column)), vendor=vendor, message=at)
    return replace(layout, vendor=vendor)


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
    widths, found = np.array([sum(bool(cell.strip()) for cell in cells) for _, cells in rows]), []
    for time in _time_of_day_candidates(rows) if date else _time_candidates(rows):
        texts = [
            pa.array([cells[at] if cells[at:] else None for _, cells in rows], "str") for at in time
        ]
        source = bare_source(len(time), "1min" if len(time) == 3 else "1h")
        try:
            stamps = read_stamps(texts, source, date)
        except UnreadableFileError:
            continue
        clock = np.fmax(stamps.day_first, stamps.month_first)
        is_read = is_plausible(clock) & matching(texts[0], "[0-9]")
        # A date in a title stands alone. Rows without values, as at night, come in a run.
        runs = is_read & np.r_[is_read[1:], True] & np.r_[is_read[2:], True, True]
        is_read &= (widths > len(time)) | runs
        # Beside a date that has one row, a time is that of the day's peak or start.
        is_peak = len(time) == 2 and len(set(clock[is_read] // DAY_S)) == is_read.sum() > 1
        if is_read.sum() > max(0.3 * (len(filled) - 20), 0) and not is_peak:
            is_timed = len(set(clock[is_read] % DAY_S)) > 1
            found.append((is_timed, int((runs if runs.any() else is_read).argmax()), time))
    return max(found, key=lambda one: one[0])[1:] if found else None


def _time_of_day_candidates(rows: list[Row]) -> list[list[int]]:
    middle = rows[len(rows) // 2][1]
    return [[at] for at, cell in enumerate(middle[:3]) if re.match(r'[="]*\d\d?:\d\d', cell)]


def _time_candidates(rows: list[Row]) -> list[list[int]]:
    """Sets of columns that might spell the time, likeliest first."""
    for _, cells in rows[:40]:
        names = [words(cell) for cell in cells[:30]]
        *parts, day_of_year = (
            next((at for at, name in enumerate(names) if re.fullmatch(pattern, name)), None)
            for pattern in _PARTS
        )
        if parts[0] is not None and day_of_year is not None:
            return [[parts[0], day_of_year, day_of_year + 1]]
        if None not in parts[:4]:
            return [[at for at in parts if at is not None]]
    body = [cells for _, cells in rows[len(rows) // 2 :] if any(cells)][:20]
    clocks = [at for at, cell in enumerate(body[0] if body else []) if _CLOCK.fullmatch(cell)]

    def cells_at(at: int, among: list[list[str]]) -> list[str]:
        return [cells[at].strip() for cells in among if at < len(cells)]

    head, candidates = [cells for _, cells in rows[:40] if any(cells)], []
    for at in range(min(max(map(len, body), default=0), 30)):
        own = cells_at(at, body)
        is_spelled = sum(bool(_SPELLED_DATE.search(cell)) for cell in own) > len(own) / 3
        # A bare number is a time only if its name says so.
        if is_spelled or any(_TIMELIKE.search(words(one)) for one in cells_at(at, head[:8])):
            # A day's yield beside its date could pass for an hour.
            has_hours = any(":" in cell for cell in cells_at(at + 1, body))
            has_hours |= any(_HOURLIKE.search(words(cell)) for cell in cells_at(at + 1, head))
            candidates += [[at], [at, at + 1]] if has_hours else [[at]]
            candidates += [[at, other] for other in clocks if other not in (at, at + 1)][:1]
    return candidates


def _read(
    path: Path, sheet: Sheet, separator: str, rows: list[Row], date: dt.date | None
) -> FileLayout | None:
    if not (found := _table(rows, date)):
        return None
    first, time = found
    (line, names), notes = header_above(rows, first, _names_a_signal)
    names = [tidy_text(name) for name in names] + [""] * (max(time) + 1 - len(names))
    wanted = list(range(min(len(names), usual_width(rows[first:]))))
    header = Header(separator, line, rows[first][0], names, time, rows[first:], wanted)
    columns = next(read_blocks(sheet, header)).columns
    # A bare number is hhmm if any is too large for an hour.
    is_hhmm = matching(columns[time[-1]], r"^\s*([3-9]\d|\d{3,4})\b").any()
    source = bare_source(len(time), "1min" if is_hhmm else "1h")
    stamps = read_stamps([columns[at] for at in time], source, date)
    above = [cells for _, cells in rows[:first]]
    layout = FileLayout(path, separator, names, notes, above, time, columns, stamps)
    return replace(layout, sheet=sheet.title, unsaved=sheet.unsaved, has_date_in_name=bool(date))


def _names_a_signal(text: str) -> bool:
    """A name is longer than a unit."""
    is_known = bool(meaning(text)) and len(text.strip("[()]")) > 4
    return (is_known or words(text) in ("ghi", "poa", "pac")) and not _MODEL.match(text)


def _with_row_labels(layout: FileLayout) -> FileLayout:
    """Where stamps repeat, the column that tells the rows apart names a device or a tag."""
    stamps = layout.stamps.texts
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
    if labels[label][0] < 1.3 * len(pc.unique(stamps)) and not labels[label][1]:
        return layout
    values = [at for at in numbers if at != label and not _FLAG.search(words(layout.names[at]))]
    has_signals = any(meaning(text) or is_at_grid(text) for text in labels[label][3])
    if len(values) == 1 and has_signals and not meaning(layout.names[values[0]]):
        return replace(layout, tag=label, value=values[0])
    return replace(layout, device=label)
