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


def _script(version: int, more: str = "") -> Callable[[Connection], object]:
    path = files("dagster_project.store") / f"format_{version}.sql"
    return lambda connection: connection.execute(path.read_text("utf-8") + more)


# The step at place n takes a store from format n + 1 to the next.
MIGRATIONS = [_script(2), _script(3, MACROS), _script(4)]


def current_format() -> int:
    return len(MIGRATIONS) + 1


def create_tables(connection: Connection) -> None:
    """Lay out format 1. A new store then takes the same migrations as an old one."""
    _script(1)(connection)


def check_format(connection: Connection, alias: str, path: Path) -> int:
    """The format of an attached store, unless this release cannot read it."""
    try:
        found = connection.execute(f"select format_version from {alias}.state.store").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        found = []
    if not found:
        raise SunledgerError(f"{path} is not a Sunledger store. Move it out of that folder.")
    if found[0][0] > current_format():
        raise SunledgerError(
            f"{path} has store format {found[0][0]}, and this release reads up to format "
            f"{current_format()}. Upgrade Sunledger. The store was not changed."
        )
    [(name,)] = connection.execute(f"select name from {alias}.state.store").fetchall()
    if name.casefold() != path.stem.casefold():
        raise SunledgerError(
            f"{path} is a copy of {name}.duckdb. Move it out of that folder or, to restore it, "
            "give it that name again. It was not changed."
        )
    return int(found[0][0])


def migrate(connection: Connection) -> None:
    """Bring the default database up to the current format, one transaction for each step."""
    [(found,)] = connection.execute("select format_version from state.store").fetchall()
    for version, step in enumerate(MIGRATIONS[found - 1 :], found + 1):
        connection.begin()
        try:
            step(connection)
            connection.execute("update state.store set format_version = ?", [version])
        except BaseException:
            connection.rollback()
            raise
        connection.commit()
