"""Reading PVsyst's hourly export as a budget for each month of any year."""

import calendar
import math
import re
from itertools import compress
from pathlib import Path

from dagster_project.errors import UnreadableFileError
from dagster_project.reading.cells import lone_number
from dagster_project.reading.header import table_under
from dagster_project.reading.rows import Row
from dagster_project.reading.side_files import named_mistakes
from dagster_project.settings.budget import BudgetMonth
from dagster_project.settings.signals import conversion
from dagster_project.settings.sources import bare_source

_VARIABLES = {"E_Grid": "energy_kwh", "GlobInc": "poa_kwh_m2", "GlobHor": "ghi_kwh_m2"}


def is_pvsyst(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            head = file.read(8000)
    except OSError:
        return False
    return b"E_Grid" in head or b"PVSYST" in head[:12].upper()


def read_pvsyst(path: Path, shown_as: str) -> dict[int, BudgetMonth]:
    """Each month by the line of its first hour."""
    with named_mistakes(shown_as):
        sheet = table_under(path, lambda cells: "E_Grid" in map(str.strip, cells))
        if sheet is None:
            raise UnreadableFileError("it has no column E_Grid. Export that variable from PVsyst.")
        if len(sheet.table) < 3:
            raise UnreadableFileError("it has no hours. Export it again.")
        (_, names), units, *hours = sheet.table
        return _months([name.strip() for name in names], units, hours)


def _months(names: list[str], units: Row, hours: list[Row]) -> dict[int, BudgetMonth]:
    found, months = {}, _month_numbers(hours)
    for month in dict.fromkeys(months):
        own = [row for row, its in zip(hours, months, strict=True) if its == month]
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
    # They bring in Arrow, for which a plant without such a budget need not wait.
    import pyarrow as pa

    from dagster_project.reading.stamps import read_stamps

    stamps = read_stamps([pa.array([cells[0] for _, cells in hours])], bare_source())
    clock_s = stamps.clock_s(stamps.proved_order())
    for line, _ in compress(hours, map(math.isnan, clock_s)):
        raise UnreadableFileError(f"line {line}: no date and hour, such as 31/01/90 13:00.")
    return [moment.month for moment in clock_s.astype("datetime64[s]").tolist()]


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
    if math.isnan(number := lone_number(cell)):
        raise UnreadableFileError(f'line {row[0]}: {name} is "{cell[:40]}". Write a number.')
    return number
