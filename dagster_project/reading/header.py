"""Finding a sheet's header, and which of its columns a source asks for."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache
from itertools import takewhile
from pathlib import Path
from statistics import mode

from dagster_project.errors import UnreadableFileError, listed
from dagster_project.names import case_key, name_key, without_accents, without_spaces
from dagster_project.reading.cells import EXACT_MARK, tidy_text
from dagster_project.reading.rows import Row, Sheet
from dagster_project.reading.sheets import open_sheets
from dagster_project.settings.signals import conversion
from dagster_project.settings.sources import Channel, Dialect, Source

# Vendors spread one header over several rows, and the time column's name may be in any.
_HEADER_REACH, _ROWS_ABOVE_DATA = 6, 8
_MAX_COMPARED, _OUTPUT = 10, ("ac_power", "energy_counter")
_UNIT_IN_NAME = re.compile(r"[(\[]([^()\[\]]{1,8})[)\]]\s*$")
_NTH_OF_NAME = re.compile(r"(.+)#([1-9]\d{0,4})$", re.DOTALL)


class NoHeaderError(UnreadableFileError):
    """The sheet does not have the source's columns."""


class NoChannelError(NoHeaderError):
    """The sheet has the source's time, and none of its channels."""


@dataclass(frozen=True)
class Match:
    """A column, or a tag, that a channel asks for."""

    position: int
    name: str
    channel: Channel
    device: str | None
    # As this sheet's header states it, if the source asks for that.
    stated_unit: str | None = None
    unit_position: int | None = None

    @property
    def unit(self) -> str:
        return self.stated_unit or self.channel.unit


@dataclass(frozen=True)
class Header:
    separator: str
    line: int
    first_data_line: int
    names: list[str]
    time: list[int]
    sample: list[Row]
    values: list[int]
    matches: list[Match] = field(default_factory=list)
    device: int | None = None
    tag: int | None = None
    message: int | None = None
    # Where an alarm log says when each row ended.
    end: Sequence[int] = ()
    site: int | None = None

    @property
    def wanted(self) -> list[int]:
        units = (one.unit_position for one in self.matches)
        places = (self.site, self.device, self.tag, self.message, *units)
        labels = [position for position in places if position is not None]
        return sorted({*self.time, *self.end, *labels, *self.values})


def find_header(sheet: Sheet, source: Source) -> Header:
    """The source's columns, under any of the sheet's possible separators."""
    heads = sheet.heads()
    if not any(cell.strip() for _, cells in heads[0][1] for cell in cells):
        raise NoHeaderError("it has no rows. Export it again, or remove it.")
    heads = [(one, _with_joined_header(rows, source.header_rows)) for one, rows in heads]
    best = _best_row(heads, source)
    if best or source.header_rows:
        return _header_at(*(best or (*heads[0], 0)), source)
    # Columns that are chosen by their places need no names, but their table has a shape.
    separator, rows = heads[0]
    shapes = {
        at: (len(cells), _word_count(cells[:1]))
        for at, (_, cells) in enumerate(rows)
        if cells[1:] and _has_stamp(cells, _time_places(cells, source))
    }
    if shapes:
        # A title may hold a date too, but has other cells than the usual row of readings.
        usual = mode(reversed(shapes.values()))
        names, _ = header_above(rows, min(at for at in shapes if shapes[at] == usual))
        return _header_at(separator, [names, *(r for r in rows if r[0] > names[0])], 0, source)
    at = max(range(len(rows)), key=lambda at: _word_count(rows[at][1]))
    return _header_at(separator, rows, at, source)


def header_above(
    rows: list[Row], first: int, is_known: Callable[[str], bool] = lambda _: False
) -> tuple[Row, list[list[str]]]:
    """The names of the table whose data begin at `rows[first]`, and its other rows of headings."""
    width = usual_width(rows[first:])
    above = rows[:first]
    near = [row for row in above[-_ROWS_ABOVE_DATA:] if any(row[1])]
    # A table above this one, such as a list of devices, ends at an empty row.
    gap = max((line for line, cells in above[:-1] if not any(cells)), default=0)
    near = [row for row in near if row[0] > gap] or near
    widest = 1.3 * width + 1

    def worth(row: Row) -> tuple[bool, int, int]:
        # Names are distinct, and about as many as the columns.
        texts = {cell.strip() for cell in row[1][:width] if re.search(r"[^\W\d]", cell)}
        return width - 1 <= len(row[1]) <= widest, sum(map(is_known, texts)), len(texts)

    names = max(near, key=worth, default=(0, [""] * len(rows[first][1])))
    return names, [row[1] for row in near if row is not names and len(row[1]) <= widest]


def usual_width(rows: list[Row]) -> int:
    return mode([len(cells) for _, cells in rows if any(cells)] or [0])


def table_under(
    path: Path, is_header: Callable[[list[str]], bool], code_pages: Sequence[str] = ()
) -> Sheet | None:
    """A small file's first row that `is_header`, and the rows below it that are not empty."""
    for sheet in open_sheets(path, Dialect(), code_pages):
        for separator, head in sheet.heads():
            if line := next((line for line, cells in head if is_header(cells)), None):
                rows = sheet.rows(separator)
                table = [row for row in rows if row[0] >= line and "".join(row[1]).strip()]
                return Sheet(table=table, encoding=sheet.encoding, separator=separator)
    return None


def closest(names: Sequence[str], wanted: str) -> list[int]:
    """The places of a name. Spacing and accents count only where they tell two names apart."""
    key = _key(wanted)
    alike = [at for at, name in enumerate(names) if _key(name) == key]
    return [at for at in alike if case_key(names[at]) == case_key(wanted)] or alike


def match_channels(names: Sequence[str], source: Source) -> list[Match]:
    """Which of the names each channel asks for."""
    if source.rivals.names:
        names = ["" if source.rivals.own_name(name) else name for name in names]
    matches = []
    for channel in source.channels:
        if channel.column:
            matches += [
                Match(at, names[at].strip(), channel, channel.device)
                for at in _positions(names, channel.column)
            ]
            continue
        for at, name in enumerate(names):
            if (device := _pattern_device(str(channel.column_pattern), name)) is not None:
                parts = [part for part in (channel.device, device) if part]
                matches.append(Match(at, name.strip(), channel, "/".join(parts) or None))
    return matches


def lacking_channels(source: Source, seen: Sequence[Match], unused: list[str]) -> tuple[str, str]:
    """The channels that a sheet lacks, and those of its unused names that they could now have."""
    # Channels of one signal and device are alternatives, of which one is enough.
    found = {(match.channel.signal, match.device) for match in seen}
    absent = [
        one
        for one in source.channels
        if all(one is not match.channel for match in seen)
        and (one.column_pattern or (one.signal, one.device) not in found)
    ]
    names = [tidy_text(name) for name in unused if name.strip()]
    near = [
        name
        for one in absent[:_MAX_COMPARED]
        # No loss of power may pass in silence, whatever its column is now called.
        for name in get_close_matches(one.shown_as, names, 1, 0.6 * (one.signal not in _OUTPUT))
    ]
    shown = listed(f'"{one.shown_as}"' for one in absent)
    return shown, listed(f'"{one}"' for one in dict.fromkeys(near))


def _refuse_rivals(matches: Sequence[Match]) -> None:
    """Two columns for one signal of one device would cancel each other as conflicts."""
    seen: dict[tuple[str, str], Match] = {}
    # A device may have a state and an error code.
    for match in (one for one in matches if one.channel.signal != "status"):
        rival = seen.setdefault((match.channel.signal, case_key(match.device or "")), match)
        if rival.position != match.position:
            raise UnreadableFileError(
                f'"{rival.name}" and "{match.name}" (columns {rival.position + 1} and '
                f"{match.position + 1}) both give {match.channel.signal} of device "
                f'"{match.device or "plant"}". Give each its own device in plant.yaml; a column '
                f'can be chosen by its place, as "#{match.position + 1}".'
            )


def _header_at(separator: str, rows: list[Row], at: int, source: Source) -> Header:
    line, names = rows[at]
    nearby = [cells for _, cells in rows[max(at - _HEADER_REACH, 0) : at + _HEADER_REACH + 1]]

    def required(column: list[str], key: str) -> int:
        for cells in (names, *(cells for cells in nearby if len(cells) >= len(names))):
            if found := _positions(cells, column):
                return found[0]
        raise NoHeaderError(_not_found(column[0], key, names, line, source))

    time = [required(column, "time.columns") for column in source.time.columns]
    end = [required(column, "time.end_columns") for column in source.time.end_columns or ()]
    device = required(source.device_column, "device_column") if source.device_column else None
    # Rows of units and other notes under the names belong to the header.
    notes = list(takewhile(lambda row: not _has_stamp(row[1], time), rows[at + 1 :]))
    if source.tag_column and source.value_column:
        tag = required(source.tag_column, "tag_column")
        values, matches = [required(source.value_column, "value_column")], []
    else:
        tag, matches = None, match_channels(names, source)
        if source.units_from_header:
            matches = _with_stated_units(matches, names, [row[1] for row in notes], source)
        matches = [match for match in matches if match.position not in (*time, device)]
        if not matches:
            wanted = source.channels[0].shown_as
            raise NoChannelError(_not_found(wanted, "channels", names, line, source))
        _refuse_rivals(matches)
        matches = [
            replace(match, unit_position=required(column, "unit_column"))
            if (column := match.channel.unit_column)
            else match
            for match in matches
        ]
        values = sorted({match.position for match in matches})
    sample = rows[at + 1 + min(len(notes), _HEADER_REACH) :]
    first = sample[0][0] if sample else rows[-1][0] + 1 + "".join(rows[-1][1]).count("\n")
    header = Header(separator, line, first, names, time, sample, values, matches, device, tag)
    message = next(iter(_positions(names, source.message_column or [])), None)
    site = required(source.site_column, "site_column") if source.site_column else None
    return replace(header, message=message, end=end, site=site)


def _with_stated_units(
    matches: list[Match], names: list[str], notes: list[list[str]], source: Source
) -> list[Match]:
    """A portal may write "Power [W]" one week and "Power [kW]" the next."""
    taken = {(match.channel.signal, match.device) for match in matches}
    stems = ["" if source.rivals.own_name(one) else _UNIT_IN_NAME.sub("", one) for one in names]
    found = list(matches)
    for channel in source.channels:
        if channel.column and (channel.signal, channel.device) not in taken:
            wanted = [_UNIT_IN_NAME.sub("", name) for name in channel.column]
            if places := [at for at in _positions(stems, wanted) if _unit_of(names[at], channel)]:
                found.append(Match(places[0], names[places[0]].strip(), channel, channel.device))
                taken.add((channel.signal, channel.device))

    def stated(match: Match) -> str | None:
        cells = [match.name, *(row[match.position] for row in notes if match.position < len(row))]
        return next(filter(None, (_unit_of(cell, match.channel) for cell in cells)), None)

    return [replace(match, stated_unit=stated(match)) for match in found]


def _unit_of(cell: str, channel: Channel) -> str | None:
    """A unit of the channel's kind that is the cell, or ends it in brackets."""
    bracketed = _UNIT_IN_NAME.search(cell)
    unit = bracketed[1] if bracketed else cell.strip()
    try:
        found, own = (conversion(channel.signal, one) for one in (unit, channel.unit))
    except ValueError:
        return None
    return unit if unit and found.is_per_interval == own.is_per_interval else None


def _not_found(wanted: str, key: str, names: list[str], line: int, source: Source) -> str:
    present = [name.strip() for name in names if name.strip()]
    near = get_close_matches(wanted, present, n=1)
    found = listed((f'"{name[:60]}"' for name in near + [n for n in present if n not in near]), 8)
    return (
        f'no column "{wanted}"; line {line} has {found}. Correct {key} of source "{source.name}" '
        "in plant.yaml, or set its encoding or separator if these names look garbled."
    )


def _with_joined_header(rows: list[Row], lines: list[int] | None) -> list[Row]:
    """With header_rows set, those rows as one, followed by the rest."""
    if not lines:
        return rows
    chosen = [cells for line, cells in rows if line in lines]
    names = [
        " ".join(cells[at].strip() for cells in chosen if at < len(cells) and cells[at].strip())
        for at in range(max(map(len, chosen), default=0))
    ]
    return [(max(lines), names), *(row for row in rows if row[0] > max(lines))]


def _best_row(
    heads: list[tuple[str, list[Row]]], source: Source
) -> tuple[str, list[Row], int] | None:
    """The first row that holds most of the source's names. A choice by place says nothing."""

    def keys(names: list[str]) -> set[str]:
        stems = [_UNIT_IN_NAME.sub("", name) for name in names if source.units_from_header]
        return {*map(_key, names + stems)} - {""}

    labels = [*source.time.columns, source.device_column, source.tag_column, source.value_column]
    columns = filter(None, labels + [one.column for one in source.channels])
    wanted = [keys(one + [_NTH_OF_NAME.sub(r"\1", name) for name in one]) for one in columns]
    patterns = [one.column_pattern for one in source.channels if one.column_pattern]
    most = 0
    best: tuple[str, list[Row], int] | None = None
    for separator, rows in heads:
        for at, (_, cells) in enumerate(rows[: 1 if source.header_rows else None]):
            if most == len(wanted) + len(patterns) or (best and at and _holds_data(cells)):
                break
            held = keys(cells)
            score = sum(not held.isdisjoint(names) for names in wanted)
            for pattern in patterns:
                score += any(_pattern_device(pattern, cell) is not None for cell in cells)
            if score > most:
                most, best = score, (separator, rows, at)
    return best


def _positions(names: Sequence[str], alternatives: list[str]) -> list[int]:
    for wanted in alternatives:
        if found := closest(names, wanted):
            return found
        if re.fullmatch(r"#[1-9]\d*", wanted) and int(wanted[1:]) <= len(names):
            return [int(wanted[1:]) - 1]
        if (nth := _NTH_OF_NAME.fullmatch(wanted)) and (
            found := _positions(names, [nth[1]])[int(nth[2]) - 1 :][:1]
        ):
            return found
    return []


@lru_cache(maxsize=1 << 16)
def _key(name: str) -> str:
    return name_key(name.removeprefix(EXACT_MARK))


@lru_cache(maxsize=1 << 16)
def _pattern_device(pattern: str, name: str) -> str | None:
    """The pattern's `device` group, "" if it has none, and None if the name does not match."""
    tidy = " ".join(name.split())
    plain = without_accents(tidy)
    attempts = [
        (pattern, name),
        (pattern, tidy),
        (without_accents(pattern), plain),
        (re.sub(r"\\? ", r"(?:\\s*)", without_accents(pattern)), without_spaces(plain)),
    ]
    for expression, text in attempts:
        try:
            if tidy and (found := re.fullmatch(expression, text, re.IGNORECASE)):
                return tidy_text(found.groupdict().get("device") or "")
        except re.error:  # A loosened form of a valid pattern need not be valid.
            continue
    return None


def _holds_data(cells: list[str]) -> bool:
    return any(re.match(r"\s*\d{1,4}[-/.]\d{1,2}[-/.]\d", cell) for cell in cells[:8]) and (
        _word_count(cells) < len(cells) / 2 and len(cells) > 8
    )


def _has_stamp(cells: list[str], time: list[int]) -> bool:
    return len(re.findall(r"\d", "".join(cells[at] for at in time if at < len(cells)))) >= 4


def _time_places(cells: list[str], source: Source) -> list[int]:
    return [place for column in source.time.columns for place in _positions(cells, column)]


def _word_count(cells: list[str]) -> int:
    return sum(any(letter.isalpha() for letter in cell) for cell in cells)
