"""Filling the marts of a new warehouse, from the stores and from the warehouse before it."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.files import checksum
from dagster_project.store.connection import has_table, literal, scalar, transaction


class Mart(NamedTuple):
    """A published table's description, and the type and description of each column."""

    description: str
    columns: Mapping[str, tuple[str, str]]
    # Its rows change only within the ranges of int_changed_days.
    is_incremental: bool = False


def identity(warehouse: Path) -> str | None:
    """Differs once anything has changed or damaged the file."""
    if not warehouse.exists() or Path(f"{warehouse}.wal").exists():
        return None
    return checksum(warehouse)


def last_published(connection: Connection) -> str | None:
    """The identity of the warehouse that holds all that is not stale in the attached store."""
    if not has_table(connection, "work", "published"):
        return None
    found: str | None = scalar(connection, "select identity from store.work.published")
    return found


def record_published(connection: Connection, published: str | None) -> None:
    connection.execute("create schema if not exists work")
    connection.execute(
        "create or replace table work.published as select ?::varchar as identity",
        [published],
    )


def forget_published(connection: Connection) -> None:
    connection.execute("drop table if exists work.published")


def create_marts(connection: Connection, marts: Mapping[str, Mart], readings: str) -> None:
    statements = ["create schema if not exists warehouse.marts"]
    for name, mart in marts.items():
        target = f"warehouse.marts.{name}"
        if name == "readings":
            statements.append(f"create or replace view {target} as {readings}")
        else:
            columns = ", ".join(f'"{field}" {kind}' for field, (kind, _) in mart.columns.items())
            statements.append(f"create table {target} ({columns})")
        kind = "view" if name == "readings" else "table"
        statements.append(f"comment on {kind} {target} is {literal(mart.description)}")
        statements += [
            f'comment on column {target}."{field}" is {literal(description)}'
            for field, (_, description) in mart.columns.items()
        ]
    with transaction(connection):
        connection.execute(";".join(statements))


def drop_other_plants(connection: Connection, tables: Mapping[str, Mart], kept: list[str]) -> None:
    query = "select 1 from warehouse.marts.plants where not list_contains(?, plant_id)"
    if scalar(connection, query, kept):
        for name in tables:
            connection.execute(
                f"delete from warehouse.marts.{name} where not list_contains(?, plant_id)", [kept]
            )


def copy_marts(
    connection: Connection, tables: Mapping[str, Mart], absent: list[str], stale: list[str]
) -> None:
    """Copy from the attached store all rows of absent plants, and the changed of stale ones."""
    changed = """
        list_contains($stale, plant_id) and exists (
            from store.intermediate.int_changed_days as days
            where days.plant_id = mart.plant_id
                and mart.local_date between days.first_date and days.last_date
        )
    """
    with transaction(connection):
        for name, mart in tables.items():
            order = ", ".join(f'"{field}"' for field in list(mart.columns)[:4])
            if mart.is_incremental and stale:
                _replace(connection, name, order, changed, {"stale": stale})
            if whole := absent if mart.is_incremental else absent + stale:
                _replace(connection, name, order, "list_contains($all, plant_id)", {"all": whole})


def _replace(
    connection: Connection, name: str, order: str, rows: str, values: Mapping[str, object]
) -> None:
    connection.execute(f"delete from warehouse.marts.{name} as mart where {rows}", values)
    connection.execute(
        f"insert into warehouse.marts.{name} by name "
        f"select * from store.marts.{name} as mart where {rows} order by {order}",
        values,
    )
