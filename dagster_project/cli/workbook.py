"""A query's rows as a workbook."""

import datetime as dt
import math
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

from dagster_project.errors import SettingsError

_MAX_SHEET_ROWS, _MAX_CELL_CHARACTERS = 1_048_575, 32_767
# A spreadsheet keeps fifteen digits of a number, and knows no earlier date.
_MAX_EXACT, _FIRST_YEAR = 10**15, 1900


def write_workbook(names: list[str], rows: Iterable[tuple[object, ...]], path: Path) -> None:
    """Text is written as text, so none becomes a formula, a link or a number."""
    import xlsxwriter

    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        day, moment = (
            book.add_format({"num_format": one}) for one in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss")
        )
        sheet.freeze_panes(1, 0)
        for at, name in enumerate(names):
            sheet.set_column(at, at, max(len(name) + 2, 20))
            sheet.write_string(0, at, name, bold)
        for line, row in enumerate(rows, 1):
            if line > _MAX_SHEET_ROWS:
                raise SettingsError(
                    f"A sheet holds {_MAX_SHEET_ROWS:,} rows, and the result has more. Narrow the "
                    "query, or write Parquet or CSV."
                )
            for at, value in enumerate(row):
                match value:
                    case None:
                        pass
                    case bool():
                        sheet.write_boolean(line, at, value)
                    case float() if not math.isfinite(value):
                        pass
                    case int() if abs(value) >= _MAX_EXACT:
                        sheet.write_string(line, at, str(value))
                    case int() | float() | Decimal():
                        sheet.write_number(line, at, value)
                    case dt.datetime(tzinfo=None) if value.year >= _FIRST_YEAR:
                        sheet.write_datetime(line, at, value, moment)
                    case dt.date() if type(value) is dt.date and value.year >= _FIRST_YEAR:
                        sheet.write_datetime(line, at, value, day)
                    case _ if len(str(value)) > _MAX_CELL_CHARACTERS:
                        raise SettingsError(
                            f'Row {line} of "{names[at]}" is too long for a cell. Shorten it in '
                            "the query, or write Parquet or CSV."
                        )
                    case _:
                        sheet.write_string(line, at, str(value))
