"""The tables of the workspace's own models, which live in the warehouse alone.

Each function takes a connection to the draft, and a test of a table's name in lower case.
"""

import logging
import shutil
from collections.abc import Callable
from urllib.parse import quote

from duckdb import DuckDBPyConnection as Connection

from dagster_project.files import checksum
from dagster_project.store.connection import attached, literal
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
Choice = Callable[[str], bool]
_RELATIONS = """
    select lower(table_name), if(table_type = 'VIEW', 'view', 'table'),
        format('custom."{}"', replace(table_name, '"', '""'))
    from information_schema.tables where table_catalog = ? and table_schema = 'custom'
"""


def drop_tables(connection: Connection, is_chosen: Choice) -> None:
    """Views too."""
    for _, kind, table in _relations(connection, "warehouse", is_chosen):
        connection.execute(f"drop {kind} warehouse.{table}")


def start_anew(connection: Connection, workspace: Workspace, is_chosen: Choice) -> None:
    """Drop the tables. Their rows are set aside, since they may be a history."""
    for name, _, table in _relations(connection, "warehouse", is_chosen):
        draft = workspace.temporary / "rows.parquet"
        connection.execute(f"copy warehouse.{table} to {literal(draft)}")
        path = workspace.removed / "custom" / f"{quote(name, '')}-{checksum(draft)}.parquet"
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(draft, path)
        log.warning("custom.%s has changed and is built anew. Its rows are in %s.", name, path)
    drop_tables(connection, is_chosen)


def put_back(connection: Connection, workspace: Workspace, is_chosen: Choice) -> None:
    """Give the draft the tables as they were last published, or none. A view is dropped."""
    drop_tables(connection, is_chosen)
    with attached(connection, workspace.warehouse, "last", read_only=True):
        connection.execute("create schema if not exists warehouse.custom")
        for _, kind, table in _relations(connection, "last", is_chosen):
            if kind == "table":
                connection.execute(f"create table warehouse.{table} as from last.{table}")


def _relations(connection: Connection, database: str, is_chosen: Choice) -> list[tuple[str, ...]]:
    """The name, the kind and the name in SQL of each."""
    return [
        row for row in connection.execute(_RELATIONS, [database]).fetchall() if is_chosen(row[0])
    ]
