"""`sunledger sql`."""

import csv
import datetime as dt
import io
import json
import math
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from decimal import Decimal
from itertools import islice
from pathlib import Path

import duckdb

from dagster_project.cli.console import say, show_table
from dagster_project.cli.workbook import write_workbook
from dagster_project.errors import SettingsError
from dagster_project.files import replacing
from dagster_project.spreadsheet import as_text
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace

_MAX_TABLE_ROWS = 1000
# A PIVOT counts as several statements. The warehouse itself is attached read-only.
_READING = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN, duckdb.StatementType.MULTI)


def print_query(workspace: Workspace, query: str, output: str, file: Path | None = None) -> None:
    if file and output == "table":
        output = file.suffix.lower().lstrip(".")
    if file and output not in ("csv", "json", "parquet", "xlsx"):
        raise SettingsError(f"Let {file} end in .csv, .json, .parquet or .xlsx, or give --format.")
    if not file and output in ("parquet", "xlsx"):
        raise SettingsError(f"--format {output} needs a file: add --output result.{output}.")
    if output != "table" and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    with open_warehouse(workspace) as connection:
        try:
            kinds = [statement.type for statement in connection.extract_statements(query)]
            allowed = (*_READING, duckdb.StatementType.CREATE, duckdb.StatementType.SET)
            if not kinds or kinds[-1] not in _READING or any(kind not in allowed for kind in kinds):
                raise SettingsError("The warehouse is read-only: give a query such as SELECT.")
            if file and output == "parquet":
                with replacing(file) as draft:
                    connection.sql(query).write_parquet(str(draft), compression="zstd")
                say(f"Wrote {file}")
                return
            result = connection.execute(query)
            names = [field[0] for field in result.description or []]
            rows = (row for part in iter(lambda: result.fetchmany(10_000), []) for row in part)
            if not file:
                _PRINTERS[output](names, rows)
                return
            with replacing(file) as draft:
                if output == "xlsx":
                    write_workbook(names, rows, draft)
                else:
                    with draft.open("w", encoding="utf-8") as text, redirect_stdout(text):
                        _PRINTERS[output](names, rows)
            say(f"Wrote {file}")
        except duckdb.Error as error:
            raise SettingsError(
                f'{error}\nList the tables with: sunledger sql "show tables"'
            ) from None


def _print_table(names: list[str], rows: Iterator[tuple[object, ...]]) -> None:
    shown = list(islice(rows, _MAX_TABLE_ROWS))
    numeric = [
        any(isinstance(row[at], int | float | Decimal) for row in shown) for at in range(len(names))
    ]
    show_table(names, [[_shown(value) for value in row] for row in shown], numeric)
    if next(rows, None):
        text = f"Only the first {_MAX_TABLE_ROWS:,} rows are shown; --format csv gives all."
        say(text, stderr=True)


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else str(value)


def _print_csv(names: list[str], rows: Iterator[tuple[object, ...]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(as_text, names))
    writer.writerows(map(as_text, row) for row in rows)


def _print_json(names: list[str], rows: Iterator[tuple[object, ...]]) -> None:
    keys = [name if name not in names[:at] else f"{name}_{at + 1}" for at, name in enumerate(names)]
    sys.stdout.write("[")
    for number, row in enumerate(rows):
        record = json.dumps(_plain(dict(zip(keys, row, strict=True))), ensure_ascii=False)
        sys.stdout.write(("," if number else "") + "\n" + record)
    sys.stdout.write("\n]\n")


def _plain(value: object) -> object:
    match value:
        case float() | Decimal():
            return float(value) if math.isfinite(value) else None
        case dict():
            return {str(key): _plain(item) for key, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
        case dt.date():
            return value.isoformat()
        case None | int() | str():
            return value
    return str(value)


_PRINTERS = {"table": _print_table, "csv": _print_csv, "json": _print_json}
