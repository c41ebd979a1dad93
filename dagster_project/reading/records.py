"""Files that are no table, as one: JSON, and the scripts that a Solar-Log writes."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate, islice

from dagster_project.errors import UnreadableFileError
from dagster_project.reading import limits
from dagster_project.reading.cells import cell_text

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{])')
_SOLAR_LOG = re.compile(r'^(m\[mi|da\[dx)\+\+\]\s*=\s*"([^"\n]*)"', re.MULTILINE)
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*(?:"|\\?\Z)', re.DOTALL)
_INK = re.compile(r"\S")
_STAMP = re.compile(
    r"(\d{1,4}|[A-Za-z]{3,9})[-/. ]+\w{1,9}[-/., ]+\d{1,4}(?!\d)"
    r"|(19|20)\d{6}([T_: ]|$)|1\d{9}(\d{3})?(\.\d+)?$"
)
# Beside a list of readings, these keys say whose readings they are.
_LABEL_KEYS = ("type", "name", "serialnumber", "serial", "sn", "id", "entity_id")
_Table = dict[str, list[object]]


def holds_records(opening: str) -> bool:
    return bool(_JSON.match(opening) or _SOLAR_LOG.search(opening))


def record_table(text: str) -> list[list[str]]:
    """A row of names, and then the records."""
    return _json_table(text) if _JSON.match(text) else _solar_log_table(text)


def _solar_log_table(text: str) -> list[list[str]]:
    """Each inverter's first field is its AC power, or in a file of days its yield."""
    lines = _SOLAR_LOG.findall(text)
    rows = [[part.partition(";")[0] for part in line.split("|")] for _, line in lines]
    width = max(map(len, rows), default=0)
    _refuse_large(len(rows), width)
    field = "Pac [W]" if lines and lines[0][0].startswith("m") else "Yield [Wh]"
    names = ["Time", *(f"INV{number} {field}" for number in range(1, width))]
    return [names, *(row + [""] * (width - len(row)) for row in rows)]


def _json_table(text: str) -> list[list[str]]:
    """Every list of records with a time. Several lists are joined on their times."""
    marks = re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text))
    depths = accumulate(1 if mark in "[{" else -1 for mark in marks)
    limits.refuse_above(max(depths, default=0), limits.MAX_NESTING, "levels of nesting")
    tables = list(_tables(_parsed(text), [], None))
    if not tables:
        raise UnreadableFileError(
            "it is JSON without a list of readings that have a time. Export a time series."
        )
    if len(tables) == 1:
        columns = [[name, *cells] for name, cells in tables[0].items()]
        _refuse_large(len(columns[0]), len(columns))
        return [[_text(cell) for cell in row] for row in zip(*columns, strict=True)]
    joined: dict[str, dict[str, str]] = {}
    for table in tables:
        (_, times), *others = table.items()
        for name, cells in others:
            # Pages of one series continue its column.
            joined.setdefault(name, {}).update(
                zip(map(_text, times), map(_text, cells), strict=True)
            )
    stamps = list(dict.fromkeys(stamp for column in joined.values() for stamp in column))
    _refuse_large(len(stamps), len(joined))
    rows = ([stamp, *(column.get(stamp, "") for column in joined.values())] for stamp in stamps)
    return [[_text(name) for name in (next(iter(tables[0])), *joined)], *rows]


def _parsed(text: str) -> object:
    """One document, or a list of those that follow each other, as in JSON Lines."""
    decoder, found, end = json.JSONDecoder(), [], 0
    try:
        while following := _INK.search(text, end):
            document, end = decoder.raw_decode(text, following.start())
            found.append(document)
    except ValueError as error:
        raise UnreadableFileError(f"it is not valid JSON ({error}). Export it again.") from None
    return found[0] if len(found) == 1 else found


def _tables(node: object, path: list[str], unit: str | None) -> Iterator[_Table]:
    """Columns by name, with the time first. A name is the path to it, and the nearest unit."""
    if table := _as_table(node):
        time, *others = table
        ending = f" [{unit}]" if unit else ""
        yield {time: table[time]} | {" ".join([*path, one]) + ending: table[one] for one in others}
    elif isinstance(node, dict):
        plain = {key.lower(): one for key, one in node.items() if isinstance(one, str | int)}
        label = [str(plain[key]) for key in _LABEL_KEYS if key in plain][:1]
        unit = str(plain.get("unit") or plain.get("units") or unit or "")
        for key, child in node.items():
            step = [] if key.lower() in ("values", "data") else [key]
            yield from _tables(child, [*path, *label, *step], unit)
    elif isinstance(node, list):
        for child in node:
            yield from _tables(child, path, unit)


def _as_table(node: object) -> _Table | None:
    """Records, pairs, a mapping from times, or lists of one length, if one column is a time."""
    if isinstance(node, dict) and node and all(map(_is_stamp, islice(node, 5))):
        node = [{"time": key, **_flat(one)} for key, one in node.items()]
    if isinstance(node, list) and node and all(isinstance(one, list) for one in node[:5]):
        rows = (one for one in node if isinstance(one, list))
        node = [{f"value {at}": cell for at, cell in enumerate(row)} for row in rows]
    table: _Table = {}
    if isinstance(node, list) and node and isinstance(node[0], dict):
        if any(isinstance(one, list) and _as_table(one) for one in node[0].values()):
            return None
        records = [_flat(one) for one in node]
        names = dict.fromkeys(name for one in records for name in one)
        _refuse_large(len(records), len(names))
        table = {name: [one.get(name) for one in records] for name in names}
    elif isinstance(node, dict):
        lists = {key: one for key, one in node.items() if isinstance(one, list) and len(one) > 1}
        length = max(map(len, lists.values()), default=0)
        table = {key: one for key, one in lists.items() if len(one) == length}
    # A counter can look like seconds since 1970, so text and a fitting name go first.
    times = sorted(
        (name for name, cells in table.items() if all(map(_is_stamp, cells[:5]))),
        key=lambda name: (
            not re.search("(?i)time|date|^ts$|_at$", name),
            not isinstance(table[name][0], str),
        ),
    )
    if not times or len(table) < 2:
        return None
    return {"time" if times[0] == "value 0" else times[0]: table.pop(times[0])} | table


def _flat(record: object, prefix: str = "") -> dict[str, object]:
    if not isinstance(record, dict):
        return {prefix.rstrip(".") or "value": None if isinstance(record, list) else record}
    return {
        name: cell
        for key, one in record.items()
        for name, cell in _flat(one, f"{prefix}{key}.").items()
    }


def _is_stamp(cell: object) -> bool:
    return isinstance(cell, str | int | float) and bool(_STAMP.match(str(cell)))


def _text(cell: object) -> str:
    text = "" if isinstance(cell, dict | list) else cell_text(cell)
    return text.encode(errors="replace").decode()


def _refuse_large(row_count: int, column_count: int) -> None:
    limits.refuse_above(column_count, limits.MAX_COLUMNS, "columns")
    limits.refuse_above(row_count * column_count, limits.MAX_RECORD_CELLS, "cells")
