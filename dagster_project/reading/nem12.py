"""NEM12, the Australian market's file of meter data, as a row for each interval.

A record 200 opens a stream of a meter, each record 300 is one day of it, and records 400 give the
quality of parts of that day.
"""

import math
import re

from dagster_project.errors import UnreadableFileError
from dagster_project.reading.cells import EXACT_MARK, lone_number
from dagster_project.reading.rows import Row

# The line of a day of one stream, and the kWh of its intervals.
_Day = tuple[int, list[float]]
# By the first letter of a stream's suffix. The others are reactive energy and the like.
_STREAMS = {"B": "Export (kWh)", "E": "Import (kWh)"}
_KWH = {"wh": 1e-3, "kwh": 1.0, "mwh": 1e3}
_MINUTES_A_DAY = 1440
_NO_DATA = "N"


def is_nem12(head: list[list[str]]) -> bool:
    """Retailers often leave out the first record."""
    kinds = [cells[0] for cells in head]
    return "200" in kinds[:-1] and any(
        cells[0] == "300" and len(cells) > 24 and re.fullmatch(r"\d{8}", cells[1]) for cells in head
    )


def nem12_tables(rows: list[Row]) -> dict[str, list[Row]]:
    """A table for each interval length. The streams of one connection and direction are summed."""
    grouped: dict[tuple[int, str, str], list[tuple[str, int, list[float]]]] = {}
    for (minutes, nmi, date, suffix), day in _days(rows).items():
        grouped.setdefault((minutes, nmi, date), []).append((suffix[0], *day))
    tables: dict[int, list[Row]] = {}
    for (minutes, nmi, date), days in sorted(grouped.items()):
        table = tables.setdefault(minutes, [(1, ["Interval start", "NMI", *_STREAMS.values()])])
        for at, start in enumerate(range(0, _MINUTES_A_DAY, minutes)):
            stamp = f"{date[:4]}-{date[4:6]}-{date[6:]} {start // 60:02}:{start % 60:02}"
            sums = (_summed([kwh[at] for own, _, kwh in days if own == kind]) for kind in _STREAMS)
            table.append((min(line for _, line, _ in days), [stamp, f"NMI {nmi}", *sums]))
    if not tables:
        raise UnreadableFileError("it has no stream of energy, such as B1. Export it again.")
    return {f"{minutes} minutes" * (len(tables) > 1): one for minutes, one in tables.items()}


def _days(rows: list[Row]) -> dict[tuple[int, str, str, str], _Day]:
    """By interval length, connection, date and suffix. A day that comes again is a revision."""
    days, stream, kwh = {}, None, list[float]()
    for line, row in rows:
        cells = [cell.strip() for cell in row] + [""] * 9
        if cells[0] == "200":
            stream, kwh = _stream(line, cells), []
        elif cells[0] == "300" and stream:
            nmi, suffix, factor, minutes = stream
            count = _MINUTES_A_DAY // minutes
            if not re.fullmatch(r"[A-Z]\d*", quality := "".join(cells[2 + count : 3 + count])):
                raise UnreadableFileError(
                    f"line {line} does not have {count} values and then their quality, as its "
                    f"stream of {minutes} minutes should. Copy or export the file again."
                )
            factor = math.nan if quality == _NO_DATA else factor
            kwh = [factor * lone_number(cell) for cell in cells[2:][:count]]
            days[minutes, nmi, cells[1], suffix] = line, kwh
        elif cells[0] == "400" and cells[3] == _NO_DATA and f"{cells[1]}{cells[2]}".isdecimal():
            first, last = int(cells[1] or 0), int(cells[2] or 0)
            kwh[:] = [math.nan if first <= at <= last else one for at, one in enumerate(kwh, 1)]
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


def _summed(parts: list[float]) -> str:
    return f"{EXACT_MARK}{sum(parts):.6f}" if parts and not math.isnan(sum(parts)) else ""
