"""Filling the marts of a new warehouse, from the stores and from the warehouse before it."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.files import checksum
from dagster_project.store.batches import select_days
from dagster_project.store.connection import has_table, literal, scalar, transaction

# Comparing a table's days is many times quicker than writing them.
_DIFFERING = """
    select plant_id, local_date from (
        select plant_id, local_date, hash(hash(mart))::hugeint as digest
        from store.marts.{name} as mart
        union all
        select plant_id, local_date, -hash(hash(mart))::hugeint from warehouse.marts.{name} as mart
    )
    group by all having sum(digest) != 0
"""
_BOUNDS = """
    select coalesce(store.day_id(min(store.plant_key(day_id)), min(store.day_number(day_id))), 0),
        coalesce(store.day_id(max(store.plant_key(day_id)), max(store.day_number(day_id))), 0)
    from store.intermediate.int_changed_days
"""


class Mart(NamedTuple):
    """A published table's description, and the type and description of each column."""

    description: str
    columns: Mapping[str, tuple[str, str]]
    # Its rows change only on the days of int_changed_days.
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
    with transaction(connection):
        for name, mart in tables.items() if stale else ():
            if mart.is_incremental:
                # The views of hours would otherwise read the whole history.
                select_days(connection, connection.execute(_BOUNDS).fetchall()[0])
                _replace(connection, name, mart, stale, "from store.intermediate.int_changed_days")
            else:
                days = _DIFFERING.format(name=name) if "local_date" in mart.columns else None
                _replace(connection, name, mart, stale, days)
        connection.execute("reset variable first_day; reset variable last_day")
        for name, mart in tables.items() if absent else ():
            _replace(connection, name, mart, absent)


def _replace(
    connection: Connection, name: str, mart: Mart, plant_ids: list[str], days: str | None = None
) -> None:
    """The rows of these plants, or of those of their days that a query gives."""
    rows = "list_contains($plants, plant_id)"
    if days:
        query = f"select plant_id, local_date from ({days}) where {rows}"
        connection.execute(f"create or replace temp table days as {query}", {"plants": plant_ids})
        rows += " and (plant_id, local_date) in (select (plant_id, local_date) from temp.days)"
    order = ", ".join(f'"{field}"' for field in list(mart.columns)[:4])
    connection.execute(f"delete from warehouse.marts.{name} where {rows}", {"plants": plant_ids})
    connection.execute(
        f"insert into warehouse.marts.{name} by name "
        f"from store.marts.{name} where {rows} order by {order}",
        {"plants": plant_ids},
    )
