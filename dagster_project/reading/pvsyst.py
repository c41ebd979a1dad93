"""Reading PVsyst's hourly export as a budget for each month of any year."""

import calendar
import re
from collections import defaultdict
from pathlib import Path

from dagster_project.errors import SettingsError, UnreadableFileError
from dagster_project.reading.cells import to_number
from dagster_project.reading.sheets import Row, open_sheets
from dagster_project.settings.budget import BudgetMonth
from dagster_project.settings.signals import conversion
from dagster_project.settings.sources import Dialect

_VARIABLES = {"E_Grid": "energy_kwh", "GlobInc": "poa_kwh_m2", "GlobHor": "ghi_kwh_m2"}
_STAMP = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})[ T]+(\d\d?)[:h]\d\d.*")


def is_pvsyst(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            head = file.read(8000)
    except OSError:
        return False
    return b"E_Grid" in head or b"PVSYST" in head[:12].upper()


def read_pvsyst(path: Path, shown_as: str) -> dict[int, BudgetMonth]:
    """Each month by the line of its first hour."""
    try:
        for sheet in open_sheets(path, Dialect()):
            for separator, head in sheet.heads():
                for line, header in head:
                    if "E_Grid" in (names := [cell.strip() for cell in header]):
                        rows = (row for row in sheet.rows(separator) if row[0] > line)
                        return _months(names, [row for row in rows if "".join(row[1]).strip()])
        raise UnreadableFileError("it has no column E_Grid. Export that variable from PVsyst.")
    except UnreadableFileError as error:
        place = ", " if str(error).startswith("line") else ": "
        raise SettingsError(f"{shown_as}{place}{error}") from None


def _months(names: list[str], rows: list[Row]) -> dict[int, BudgetMonth]:
    if len(rows) < 2:
        raise UnreadableFileError("it has no hours. Export it again.")
    units, *hours = rows
    by_month: defaultdict[int, list[Row]] = defaultdict(list)
    for month, row in zip(_month_numbers(hours), hours, strict=True):
        by_month[month].append(row)
    found = {}
    for month, own in by_month.items():
        # February may be a leap year's, and a clock may change by an hour.
        whole = [24 * calendar.monthrange(year, month)[1] for year in (1990, 1992)]
        if min(abs(len(own) - count) for count in whole) > 1:
            raise UnreadableFileError(
                f"line {own[0][0]}: {calendar.month_name[month]} has {len(own)} rows. Export "
                "hourly values for whole months of one year."
            )
        sums = {
            field: _factor(units, at, name) * sum(_number(row, at, name) for row in own)
            for at, name in enumerate(names)
            if (field := _VARIABLES.get(name))
        }
        # In the polar night a plant only draws.
        kept = {field: round(total, 3) for field, total in sums.items() if total > 1e-3}
        found[own[0][0]] = BudgetMonth(month=str(month), **{"energy_kwh": 0.0, **kept})
    return found


def _month_numbers(hours: list[Row]) -> list[int]:
    stamps = [(line, _STAMP.fullmatch(cells[0].strip())) for line, cells in hours]
    parts = [[int(part) for part in found.groups()] for _, found in stamps if found]
    # A whole month shows which of the first two numbers is the day.
    at = 0 if max((one[1] for one in parts), default=0) > 12 else 1
    for line, found in stamps:
        if not found or not 1 <= int(found[at + 1]) <= 12:
            raise UnreadableFileError(f"line {line}: no date and hour, such as 31/01/90 13:00.")
    return [one[at] for one in parts]


def _factor(units: Row, at: int, name: str) -> float:
    """Over an hour, the mean power and the energy are the same number."""
    unit = re.sub(r"/m.*", "/m2", "".join(units[1][at : at + 1]).strip())
    try:
        if name == "E_Grid":
            return conversion("ac_power", unit).factor
        return conversion("ghi", unit).factor / 1000
    except ValueError:
        raise UnreadableFileError(
            f'line {units[0]}: "{unit}" is no unit of {name}. Keep the row of units.'
        ) from None


def _number(row: Row, at: int, name: str) -> float:
    cell = "".join(row[1][at : at + 1])
    if (number := to_number(cell, "," if "," in cell else ".")) is None:
        raise UnreadableFileError(f'line {row[0]}: {name} is "{cell[:40]}". Write a number.')
    return number
