"""The store's format version, and the way from older formats to the current one."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SunledgerError
from dagster_project.store.days import MACROS

# DuckDB's own file layout, pinned so that upgrading DuckDB does not change it.
STORAGE_VERSION = "v1.4.0"
Step = Callable[[Connection], object]


def script(version: int, more: str = "") -> Step:
    path = files("dagster_project.store") / f"format_{version}.sql"
    return lambda connection: connection.execute(path.read_text("utf-8") + more)


# The step at place n takes a store from format n + 1 to the next. A new store starts at format 1.
MIGRATIONS = [script(2), script(3, MACROS), script(4)]


def due_migrations(connection: Connection, path: Path) -> list[Step]:
    """Those that bring the open store up to the current format, unless it cannot be read."""
    try:
        [(found,)] = connection.execute("select format_version from state.store").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException, ValueError):
        raise SunledgerError(
            f"{path} is not a Sunledger store. Move it out of that folder."
        ) from None
    if found > (current := len(MIGRATIONS) + 1):
        raise SunledgerError(
            f"{path} has store format {found}, and this release reads up to format "
            f"{current}. Upgrade Sunledger. The store was not changed."
        )
    [(name,)] = connection.execute("select name from state.store").fetchall()
    if name.casefold() != path.stem.casefold():
        raise SunledgerError(
            f"{path} is a copy of {name}.duckdb. Move it out of that folder or, to restore it, "
            "give it that name again. It was not changed."
        )
    return MIGRATIONS[found - 1 :]
