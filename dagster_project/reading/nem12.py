"""NEM12, the Australian market's file of meter data, as a row for each interval.

A record 200 opens a stream of a meter, each record 300 is one day of it, and records 400 give the
quality of parts of that day.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

from dagster_project.errors import UnreadableFileError
from dagster_project.reading.cells import EXACT_MARK, to_number

_Row = tuple[int, list[str]]
# By the first letter of a stream's suffix. The others are reactive energy and the like.
_STREAMS = {"B": "Export (kWh)", "E": "Import (kWh)"}
_KWH = {"wh": 1e-3, "kwh": 1.0, "mwh": 1e3}
_MINUTES_A_DAY = 1440
_NO_DATA = "N"


@dataclass
class _Day:
    line: int
    kwh: list[float | None]


def is_nem12(head: list[list[str]]) -> bool:
    """Retailers often leave out the first record."""
    kinds = [cells[0] for cells in head]
    return "200" in kinds[:-1] and any(
        cells[0] == "300" and len(cells) > 24 and re.fullmatch(r"\d{8}", cells[1]) for cells in head
    )


def nem12_tables(rows: list[_Row]) -> dict[str, list[_Row]]:
    """A table for each interval length. The streams of one connection and direction are summed."""
    grouped: dict[tuple[int, str, str], dict[str, list[_Day]]] = {}
    for (minutes, nmi, date, suffix), day in _days(rows).items():
        grouped.setdefault((minutes, nmi, date), defaultdict(list))[suffix[0]].append(day)
    tables: dict[int, list[_Row]] = {}
    for (minutes, nmi, date), streams in sorted(grouped.items()):
        table = tables.setdefault(minutes, [(1, ["Interval start", "NMI", *_STREAMS.values()])])
        line = min(day.line for days in streams.values() for day in days)
        for at, start in enumerate(range(0, _MINUTES_A_DAY, minutes)):
            stamp = f"{date[:4]}-{date[4:6]}-{date[6:]} {start // 60:02}:{start % 60:02}"
            sums = (_summed([day.kwh[at] for day in streams[kind]]) for kind in _STREAMS)
            table.append((line, [stamp, f"NMI {nmi}", *sums]))
    if not tables:
        raise UnreadableFileError("it has no stream of energy, such as B1. Export it again.")
    return {f"{minutes} minutes" * (len(tables) > 1): one for minutes, one in tables.items()}


def _days(rows: list[_Row]) -> dict[tuple[int, str, str, str], _Day]:
    """By interval length, connection, date and suffix. A day that comes again is a revision."""
    days, stream, day = {}, None, _Day(0, [])
    for line, row in rows:
        cells = [cell.strip() for cell in row] + [""] * 9
        if cells[0] == "200":
            stream, day = _stream(line, cells), _Day(0, [])
        elif cells[0] == "300" and stream:
            nmi, suffix, factor, minutes = stream
            count = _MINUTES_A_DAY // minutes
            if not re.fullmatch(r"[A-Z]\d*", quality := "".join(cells[2 + count : 3 + count])):
                raise UnreadableFileError(
                    f"line {line} does not have {count} values and then their quality, as its "
                    f"stream of {minutes} minutes should. Copy or export the file again."
                )
            numbers = (to_number(cell, "," if "," in cell else ".") for cell in cells[2:][:count])
            kwh = [None if one is None or quality == _NO_DATA else one * factor for one in numbers]
            day = days[minutes, nmi, cells[1], suffix] = _Day(line, kwh)
        elif cells[0] == "400" and cells[3] == _NO_DATA and f"{cells[1]}{cells[2]}".isdecimal():
            first, last = int(cells[1] or 0), int(cells[2] or 0)
            day.kwh = [None if first <= at <= last else one for at, one in enumerate(day.kwh, 1)]
    return days


def _stream(line: int, cells: list[str]) -> tuple[str, str, float, int] | None:
    nmi, suffix, unit, minutes = cells[1], cells[4].upper(), cells[7].lower(), cells[8]
    if suffix[:1] not in _STREAMS:
        return None
    if unit not in _KWH or minutes not in ("1", "5", "10", "15", "30", "60"):
        raise UnreadableFileError(
            f'line {line} opens a stream in "{cells[7]}" every "{minutes}" minutes, where Wh, kWh '
            "or MWh and 5, 15 or 30 are due. Export the file again."
        )
    return nmi, suffix, _KWH[unit], int(minutes)


def _summed(parts: list[float | None]) -> str:
    known = [one for one in parts if one is not None]
    return f"{EXACT_MARK}{sum(known):.6f}" if parts and len(known) == len(parts) else ""
