"""Reading one export file into batches of readings."""

import datetime as dt
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.errors import UnreadableFileError, listed
from dagster_project.names import name_key
from dagster_project.reading.account import Account
from dagster_project.reading.blocks import Block, read_blocks, rows_of_site
from dagster_project.reading.cells import looks_cut, tidy_text
from dagster_project.reading.dates import DateOrder
from dagster_project.reading.encodings import garbled
from dagster_project.reading.header import (
    Header,
    Match,
    NoChannelError,
    NoHeaderError,
    find_header,
    lacking_channels,
    match_channels,
)
from dagster_project.reading.numbers import NumberReader, in_one_unit, price_marks, read_codes
from dagster_project.reading.offsets import OffsetReader
from dagster_project.reading.parquet import ParquetSheet
from dagster_project.reading.rows import Sheet
from dagster_project.reading.shared_file import SharedFile
from dagster_project.reading.sheets import open_sheets
from dagster_project.reading.stamps import Stamps, date_in_name, read_stamps
from dagster_project.reading.text_columns import distinct, has_text, matching
from dagster_project.reading.workbooks import unsaved_formulas
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.signals import conversion
from dagster_project.settings.sources import Label, Source
from models_py.arrays import Flags, Floats, Ints, known
from models_py.quality import time_grid as clock

# A logger that has lost its clock writes 1970, or a year far ahead.
_EARLIEST_S = 5 * 366 * clock.DAY_S
_FURTHEST_AHEAD_S = 366 * clock.DAY_S
# Today ends within this time on any clock, even that of the easternmost zone.
_END_OF_TODAY_S = clock.DAY_S + 14 * 3600
_CELLS_BEFORE_A_CUT = 200


@dataclass(frozen=True)
class Batch:
    """Readings of several series at the same stamps: `values` has a row for each series."""

    series: Sequence[tuple[str, str]]  # device and signal
    grid: clock.Grid
    start_s: Ints
    jitter_s: Ints
    values: Floats
    # The place among the stamps of a last row without a line ending, if it is here.
    unfinished: int | None = None
    # Alarms last until these. One that `is_active` had not ended when the file was written.
    end_s: Ints | None = None
    is_active: Flags | None = None


def read_export(
    path: Path,
    source: Source,
    account: Account,
    source_order: DateOrder | None = None,
    name: str = "",
    shared: SharedFile | None = None,
) -> Iterator[Batch]:
    """The file's readings in UTC and stored units, with every row entered in `account`.

    `source_order` is the date order that the source's other files prove, and `name` the file's
    own, if it is read from a copy. Plants that read one file in turn pass the same `shared`.
    UnreadableFileError may come after some batches, which must then be discarded.
    """
    headless: list[tuple[str, NoHeaderError]] = []
    is_found = False
    for sheet in _sheets(path, source, account, shared):
        try:
            header = find_header(sheet, source)
        except NoHeaderError as error:
            headless.append((sheet.name, error))
            continue
        is_found = True
        date = _named_date(Path(name).name or path.name, sheet, source)
        reader = _SheetReader(sheet, header, source, account, source_order, date)
        blocks = shared.blocks if shared and not source.provider else read_blocks
        yield from reader.batches(blocks(sheet, header))
    is_absent = is_found or any(isinstance(error, NoChannelError) for _, error in headless)
    if source.site and is_absent and not (account.rows_loaded or account.rows_rejected):
        # A portal's older files lack the sites that came later.
        account.note(f'Not in this file: the site "{source.site}".')
        return
    if not is_found:
        raise headless[0][1]
    if account.rows_rejected and not account.rows_loaded:
        raise UnreadableFileError(
            f'no row could be read. {account.message} Check the settings of source "{source.name}" '
            "in plant.yaml, above all time.columns and time.format."
        )
    if headless:
        account.note(f"Parts without these columns: {listed(name for name, _ in headless)}.")


def _sheets(
    path: Path, source: Source, account: Account, shared: SharedFile | None
) -> Iterable[Sheet]:
    if not source.provider:
        return (shared.sheets if shared else open_sheets)(path, source)
    # It brings in pvlib, which other files do not need.
    from dagster_project.reading.providers import provided_sheet

    return [provided_sheet(path, source.provider, source, account)]


def _named_date(name: str, sheet: Sheet, source: Source) -> dt.date | None:
    if not source.time.date_from_name:
        return None
    if date := date_in_name(f"{name} {sheet.name}"):
        return date
    raise UnreadableFileError(
        "its name holds no date such as 2024-06-30, which time.date_from_name needs. Rename it."
    )


def _series(device: str, matches: list[Match]) -> list[tuple[str, str]]:
    return [
        ("/".join(filter(None, (device, match.device))) or PLANT_DEVICE, match.channel.signal)
        for match in matches
    ]


@dataclass
class _SheetReader:
    sheet: Sheet
    header: Header
    source: Source
    account: Account
    source_order: DateOrder | None
    date: dt.date | None

    def __post_init__(self) -> None:
        sheet, header, source = self.sheet, self.header, self.source
        self.order: DateOrder | None = source.time.date_order
        self.offsets = OffsetReader(source.time)
        unmapped = (
            cell for _, row in header.sample for at, cell in enumerate(row) if at not in header.time
        )
        self.numbers = NumberReader(source, header.separator, unmapped)
        if isinstance(sheet, ParquetSheet) and sheet.is_typed(header.values):
            self.numbers.decimal = "."
        self.row_of = {position: row for row, position in enumerate(header.values)}
        self.seen = list(header.matches)
        # The headings and devices that the sheet has, and its tags that no channel names.
        self.labels, self.other_tags = dict.fromkeys(header.names), dict[str, None]()

    def batches(self, blocks: Iterator[Block]) -> Iterator[Batch]:
        for block in blocks:
            for line, reason in block.malformed:
                self.account.reject(reason, 1, self._place(line))
            if self.header.site is not None:
                block = rows_of_site(block, self.header, self.source)
            if block.damaged_line:
                self.account.warn(
                    f"Some of its bytes are not {self.sheet.encoding} (first at "
                    f"{self._place(block.damaged_line)}). Set the source's encoding."
                )
            if block.lines.size:
                yield from self._read_block(block)
        if not self.source.encoding and (name := garbled(self.labels, self.sheet.encoding)):
            self.account.warn(
                f'Names such as "{name[:40]}" look garbled; set the source\'s encoding, such as '
                "cp1251."
            )
        if not self.source.provider:
            self._note_lacking_channels()
        self.account.dialect = {
            "encoding": self.sheet.encoding,
            "separator": self.header.separator,
            "decimal mark": self.numbers.decimal or "",
            "header on line": str(self.header.line),
            "dates": (self.order or "").replace("_", "-"),
        }

    def _note_lacking_channels(self) -> None:
        wanted = self.header.wanted
        unused = [name for at, name in enumerate(self.header.names) if at not in wanted]
        unused = [] if self.source.site else list(self.other_tags) or unused
        absent, found = lacking_channels(self.source, self.seen, unused)
        if absent and found:
            self.account.warn(
                f"Not in this file: {absent}. It has {found}, which no channel reads. If that is "
                "the same, give the channel's column both names in plant.yaml."
            )
        elif absent:
            self.account.note(f"Not in this file: {absent}.")

    def _read_block(self, block: Block) -> Iterator[Batch]:
        stamps = self._stamps(block)
        if stamps.is_range.any() and self.source.time.label != "start":
            # A range says itself which interval it means.
            starts = self.source.time.model_copy(update={"label": "start"})
            self.source = self.source.model_copy(update={"time": starts})
            self.offsets = OffsetReader(starts)
        clock_s = stamps.clock_s(self._date_order(stamps)).copy()
        is_open = np.ones(block.lines.size, dtype=bool)

        def reject(rows: Flags, reason: str) -> None:
            if (at := np.flatnonzero(rows & is_open)).size:
                example = f'{self._place(block.lines[at[0]])}: "{stamps.texts[at[0]].as_py()[:40]}"'
                self.account.reject(reason, at.size, example)
                is_open[at] = False

        if self.header.message is not None:
            is_open &= ~has_text(block.columns[self.header.message]) | self._has_value(block)
        if np.isnan(clock_s).any():
            is_open &= ~self._without_data(block, np.flatnonzero(np.isnan(clock_s)))
            self.account.spared_rows += int((is_open & ~matching(stamps.texts, "[0-9]")).sum())
        reject(np.isnan(clock_s), "an unreadable time")
        reject((clock_s < _EARLIEST_S) | (clock_s > time.time() + _FURTHEST_AHEAD_S), "a wild date")
        if (is_ahead := clock_s > time.time() + _END_OF_TODAY_S).any():
            # A portal fills its period up with empty rows.
            is_open &= ~is_ahead | self._has_value(block)
            reject(is_ahead, "a time in the future; check the logger's clock")
        groups, names = self._row_groups(block)
        self.labels |= dict.fromkeys(device for device, _ in names)
        matches = [self._matches(tag) for _, tag in names]
        if self.header.device is not None:
            is_nameless = [not device or "\ufffd" in device for device, _ in names]
            reject(np.array(is_nameless)[groups], "an empty or garbled device name")
        is_other = np.array([not found for found in matches])[groups]
        self.account.spared_rows += int((is_other & is_open).sum())
        reject(is_other, "a tag that no channel names")
        rows = np.flatnonzero(is_open)
        if not rows.size:
            return
        offset_s = np.zeros(is_open.size)
        # A day's total belongs to the date that is written, whatever the zone.
        if not self.source.is_daily:
            clock_s[rows], offset_s[rows] = self.offsets.read(
                clock_s, stamps, rows, groups[rows], names
            )
        reject(np.isnan(offset_s), f"a time that {self.source.time.zone} skips; check time.zone")
        if self.header.end and is_open.any():
            end_s, is_active = self._alarm_ends(block, clock_s, offset_s, is_open)
            reject(np.isnan(end_s), "an unreadable end")
            reject(end_s < clock_s - offset_s, "an end before its start")
        if not is_open.any():
            return
        is_code = self._code_cells(matches)
        if block.open_cell in self.header.values and is_open[-1]:
            self._blank_if_cut(block, block.open_cell, is_open & (groups == groups[-1]))
        values = self._values(block, is_open, is_code[:, groups[is_open]])
        rows = np.flatnonzero(is_open)
        groups, clock_s, offset_s = groups[rows], clock_s[rows], offset_s[rows]
        self.account.rows_loaded += rows.size
        if self.header.end:
            spans = clock_s - offset_s, end_s[rows], is_active[rows]
            for group in np.unique(groups):
                own = groups == group
                yield self._alarms(names[group][0], values[:, own], *(one[own] for one in spans))
            return
        jitter_s = clock.snap(clock_s, offset_s, self.source.interval_s, self.source.time.label)[1]
        if not self.source.is_daily:
            is_off = np.abs(jitter_s) > 0.45 * self.source.interval_s
            self.account.off_grid_rows += int(is_off.sum())
        # A zone's offset can change by half an hour, which moves an hourly grid.
        keys = groups * 3600 + (offset_s % self.source.interval_s).astype(np.int64)
        order = np.argsort(keys, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            group = groups[members[0]]
            part = values if members.size == rows.size else values[:, members]
            is_unfinished = block.is_unfinished and rows[members[-1]] == is_open.size - 1
            for batch in self._placed(
                names[group][0], matches[group], clock_s[members], offset_s[members], part
            ):
                yield replace(batch, unfinished=members.size - 1) if is_unfinished else batch

    def _has_value(self, block: Block) -> Flags:
        return np.asarray(np.any([has_text(block.columns[at]) for at in self.header.values], 0))

    def _alarm_ends(
        self, block: Block, clock_s: Floats, offset_s: Floats, is_open: Flags
    ) -> tuple[Floats, Flags]:
        """In UTC, and which have none. Those last through the latest day that the rows name."""
        cells = [block.columns[at] for at in self.header.end]
        stamps = read_stamps(cells, self.source, self.date)
        end_s = stamps.clock_s(self.order or self._date_order(stamps))
        is_active = ~matching(stamps.texts, "[1-9]")
        # For "no end", programs also write 9999-12-31 or 1970-01-01.
        is_active |= (end_s < _EARLIEST_S) | (end_s > time.time() + _END_OF_TODAY_S)
        end_s = np.where(is_active, np.nan, end_s)
        latest_s = np.fmax(clock_s, end_s)[is_open].max()
        end_s[is_active] = (latest_s // clock.DAY_S + 1) * clock.DAY_S
        own_s = clock.zone_offsets(np.nan_to_num(end_s), self.source.time.zone)[1]
        if not self.source.time.ignore_offsets:
            own_s = known(stamps.utc_offset_s, own_s)
        return end_s - known(own_s, offset_s), is_active

    def _alarms(
        self, device: str, values: Floats, start_s: Floats, end_s: Floats, is_active: Flags
    ) -> Batch:
        grid = clock.Grid(step := self.source.interval_s, 0)
        # An alarm covers the intervals that it touches. Its second tells it from another.
        firsts = (start_s // step * step).astype(np.int64)
        ends = np.maximum(np.ceil(end_s / step).astype(np.int64) * step, firsts + step)
        jitter_s = start_s.astype(np.int64) - firsts
        rows = [self.row_of[match.position] for match in self.header.matches]
        series = _series(device, self.header.matches)
        return Batch(series, grid, firsts, jitter_s, values[rows], None, ends, is_active)

    def _code_cells(self, matches: list[list[Match]]) -> Flags:
        """For each column of values and each group of rows, whether it holds status codes."""
        found = np.zeros((len(self.header.values), len(matches)), dtype=bool)
        for group, own in enumerate(matches):
            for match in (one for one in own if one.channel.signal == "status"):
                found[self.row_of[match.position], group] = True
        return found

    def _blank_if_cut(self, block: Block, at: int, is_of_device: Flags) -> None:
        column = block.columns[at]
        *earlier, last = column.filter(is_of_device)[-_CELLS_BEFORE_A_CUT:].to_pylist()
        if last and looks_cut(last, [cell for cell in earlier if cell]):
            block.columns[at] = pa.concat_arrays([column[:-1], pa.nulls(1, pa.string())])
            self.account.note(
                f'It seems to end within a number ({self._place(block.lines[-1])}: "{last}"), '
                "which counts as missing. If that number is whole, end its line."
            )

    def _placed(
        self, device: str, matches: list[Match], clock_s: Floats, offset_s: Floats, values: Floats
    ) -> Iterator[Batch]:
        interval_s = self.source.interval_s
        spacing_s = clock.stamp_spacing(clock_s - offset_s, interval_s)
        if (is_other := spacing_s != interval_s).any():
            self.account.note(
                f"Rows come every {np.median(spacing_s[is_other]) / 60:g} minutes and are read "
                f'that way, though source "{self.source.name}" has another interval.'
            )
        by_label: dict[tuple[Label, bool], list[Match]] = {}
        for match in matches:
            # Whatever the label, a counter is read at its stamp: it closes the interval before.
            is_counter = match.channel.signal == "energy_counter"
            label = self.source.time.label
            label = "end" if is_counter and label != "middle" else label
            by_label.setdefault((label, is_counter), []).append(match)
        for (label, is_counter), chosen in by_label.items():
            stamps = clock_s if is_counter else clock.centred(clock_s, spacing_s, interval_s, label)
            start_s, jitter_s = clock.snap(stamps, offset_s, interval_s, label)
            if self.source.is_daily:
                start_s, jitter_s = clock.snap_to_days(clock_s, "counter" if is_counter else label)
            rules = [conversion(match.channel.signal, match.unit) for match in chosen]
            stored = values[[self.row_of[match.position] for match in chosen]]
            for row, (match, rule) in enumerate(zip(chosen, rules, strict=True)):
                if match.channel.signal == "price" and (is_mark := price_marks(stored[row])).any():
                    self.account.note(
                        f"Prices such as {stored[row][is_mark][0]:g} count as missing."
                    )
                    stored[row, is_mark] = np.nan
                factor = match.channel.scale * rule.factor
                if (factor, rule.shift, rule.is_per_interval) != (1, 0, False):
                    per_hour = 3600 / spacing_s if rule.is_per_interval else 1
                    # Rounding lets 1,100 W from one source equal 1.1 kW from another.
                    stored[row] = np.round(stored[row] * factor * per_hour + rule.shift, 10)
            grid = clock.Grid(interval_s, int(start_s[0] % interval_s))
            yield Batch(_series(device, chosen), grid, start_s, jitter_s, stored)

    def _stamps(self, block: Block) -> Stamps:
        key = repr(self.source.time), self.source.interval_s, self.date
        if key not in block.memo:
            cells = [block.columns[at] for at in self.header.time]
            block.memo[key] = read_stamps(cells, self.source, self.date)
        return cast(Stamps, block.memo[key])

    def _date_order(self, stamps: Stamps) -> DateOrder | None:
        """The order that this sheet proves, else the file's or the source's. Never a guess."""
        if self.source.time.date_order:
            return self.order
        proved = stamps.proved_order()
        example = stamps.doubtful_example()
        if self.order is None and proved is None and example:
            ahead = (self._stamps(block) for block in read_blocks(self.sheet, self.header))
            proved = next(filter(None, (later.proved_order() for later in ahead)), None)
        self.account.proved_order = self.account.proved_order or proved
        self.order = self.order or proved or self.account.proved_order
        if self.order is None and example:
            self.account.needs_order = True
            # No locale writes the month first with dots.
            is_dotted = "." in example[:3]
            self.order = self.source_order or ("day_first" if is_dotted else None)
            if self.order is None:
                raise UnreadableFileError(
                    f"dates such as {example} could be day-first or month-first. Set time.format "
                    f'for source "{self.source.name}" in plant.yaml, for example "%d/%m/%Y %H:%M", '
                    "or time.date_order to day_first or month_first."
                )
        return self.order

    def _without_data(self, block: Block, timeless: Ints) -> Flags:
        """Empty rows and repeated headers. A header with other columns would be misread."""
        found = np.zeros(block.lines.size, dtype=bool)
        cells = [block.columns[at].take(timeless).to_pylist() for at in self.header.wanted]
        names = [name_key(self.header.names[at]) for at in self.header.wanted]
        for row, texts in zip(timeless, zip(*cells, strict=True), strict=True):
            keys = [name_key(text or "") for text in texts]
            found[row] = keys == names or not any(keys)
            if not found[row] and len(set(keys) & set(names) - {""}) > 1:
                raise UnreadableFileError(
                    f"{self._place(block.lines[row])} starts a second table with other columns. "
                    "Split the file there."
                )
        return found

    def _row_groups(self, block: Block) -> tuple[Ints, list[tuple[str, str]]]:
        """A number for each row's device and tag, and their names."""
        absent = [""], np.zeros(block.lines.size, dtype=np.int64)
        (devices, of_device), (tags, of_tag) = (
            absent if at is None else distinct(block.columns[at])
            for at in (self.header.device, self.header.tag)
        )
        present, groups = np.unique(of_device * len(tags) + of_tag, return_inverse=True)
        pairs = (divmod(key, len(tags)) for key in present)
        return groups, [(tidy_text(devices[one]), tidy_text(tags[other])) for one, other in pairs]

    def _matches(self, tag: str) -> list[Match]:
        if self.header.tag is None:
            return self.header.matches
        [place] = self.header.values
        found = [replace(one, position=place) for one in match_channels([tag], self.source)]
        if not found:
            self.other_tags[tag] = None
        self.seen = list({id(match.channel): match for match in self.seen + found}.values())
        return found

    def _values(self, block: Block, is_open: Flags, is_code: Flags) -> Floats:
        columns = [block.columns[at] for at in self.header.values]
        if not is_open.all():
            keep = pa.array(is_open)
            columns = [column.filter(keep) for column in columns]
        codes = {}
        for row in np.flatnonzero(is_code.any(axis=1)):
            cells = columns[row].filter(is_code[row])
            codes[row] = read_codes(cells, self.source.missing, self.account.codes)
            columns[row] = pc.if_else(is_code[row], None, columns[row])
        values, is_unreadable = self.numbers.read(columns)
        for row, ids in codes.items():
            values[row, is_code[row]] = ids
        for at, is_empty in zip(self.header.values, np.isnan(values), strict=True):
            if at in self.sheet.unsaved and is_empty.any():
                if is_empty.all():
                    raise UnreadableFileError(unsaved_formulas(self.header.names[at]))
                self.account.warn(f"In part, {unsaved_formulas(self.header.names[at])}")
        if is_unreadable.any():
            row, column = np.argwhere(is_unreadable.T)[0]
            name = self.header.names[self.header.values[column]]
            place = self._place(block.lines[is_open][row])
            example = f'{place}, column "{name}": "{columns[column][row].as_py()[:40]}"'
            is_void = np.isnan(values).all() and not self.account.rows_loaded
            if is_void and is_unreadable.mean() > 0.5:
                raise UnreadableFileError(
                    f"it holds no numbers ({example}). Check channels and decimal of source "
                    f'"{self.source.name}" in plant.yaml.'
                )
            self.account.skip_cells(int(is_unreadable.sum()), example)
        return self._in_channel_units(block, is_open, values)

    def _in_channel_units(self, block: Block, is_open: Flags, values: Floats) -> Floats:
        for match in {one.position: one for one in self.header.matches}.values():
            if match.unit_position is None:
                continue
            row, signal = self.row_of[match.position], match.channel.signal
            units = block.columns[match.unit_position].filter(is_open)
            values[row], is_other = in_one_unit(values[row], units, signal, match.unit)
            if is_other.any():
                at = int(is_other.argmax())
                self.account.warn(
                    f'Values of "{match.name}" in a unit that is not like {match.unit} count as '
                    f"missing (first at {self._place(block.lines[is_open][at])}: "
                    f'"{units[at].as_py()[:40]}"). Export it in one unit.'
                )
        return values

    def _place(self, line: int) -> str:
        return f'"{self.sheet.name}", line {line}' if self.sheet.name else f"line {line}"
