"""Filling the marts of a new warehouse, from the stores and from the warehouse before it."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.files import checksum
from dagster_project.store.batches import select_days
from dagster_project.store.connection import differing, has_table, literal, scalar, transaction

_KEYS, _MANY_ROWS = ("plant_id", "local_date", "local_month"), 500_000
_CHANGED_DAYS = """
    (from store.intermediate.int_changed_days semi join temp.plants using (plant_id))
    using (plant_id, local_date)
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
    """The id of the publication that holds all that is not stale in the attached store."""
    if not has_table(connection, "work", "published"):
        return None
    found: str | None = scalar(connection, "select identity from store.work.published")
    return found


def record_published(connection: Connection, publication_id: str | None) -> None:
    """With None, the next publication compares all of the store's rows."""
    connection.execute(
        "create schema if not exists work; "
        "create or replace table work.published as select ?::varchar as identity",
        [publication_id],
    )


def create_marts(connection: Connection, marts: Mapping[str, Mart], readings: str) -> None:
    statements = ["create schema if not exists warehouse.marts"]
    for name, mart in marts.items():
        target = f"warehouse.marts.{name}"
        if name == "readings":
            kind = "view"
            statements.append(f"create or replace view {target} as {readings}")
        else:
            kind = "table"
            columns = ", ".join(f'"{field}" {type_}' for field, (type_, _) in mart.columns.items())
            statements.append(f"create table {target} ({columns})")
        statements.append(f"comment on {kind} {target} is {literal(mart.description)}")
        statements += [
            f'comment on column {target}."{field}" is {literal(description)}'
            for field, (_, description) in mart.columns.items()
        ]
    with transaction(connection):
        connection.execute(";".join(statements))


def copy_marts(
    connection: Connection, tables: Mapping[str, Mart], plant_ids: list[str], *, is_whole: bool
) -> None:
    """Make these plants' rows equal to those of the attached store, by the day, month or plant.

    Unless `is_whole`, an incremental mart is taken to be equal outside int_changed_days.
    """
    query = "create or replace temp table plants as select unnest(?) as plant_id"
    connection.execute(query, [plant_ids])
    for name, mart in tables.items():
        key = ", ".join([one for one in _KEYS if one in mart.columns][:2])
        compared = "temp.plants using (plant_id)"
        connection.execute("reset variable first_day; reset variable last_day")
        if mart.is_incremental and not is_whole:
            compared = _CHANGED_DAYS
            # The views of hours would otherwise read the whole history.
            select_days(connection, connection.execute(_BOUNDS).fetchall()[0])
        rows = (f"from {one}.marts.{name} semi join {compared}" for one in ("store", "warehouse"))
        if scalar(connection, f"create or replace temp table differing as {differing(key, *rows)}"):
            _replace(connection, name, mart, key)


def _replace(connection: Connection, name: str, mart: Mart, key: str) -> None:
    # A row may have no date.
    same = " and ".join(
        f"mart.{one} is not distinct from differing.{one}" for one in key.split(", ")
    )
    # Days that lie together are found without reading the others.
    first = [key] if mart.is_incremental else []
    order = ", ".join([*first, *(f'"{field}"' for field in list(mart.columns)[:4])])
    query = f"delete from warehouse.marts.{name} as mart using differing where {same}"
    if scalar(connection, query) > _MANY_ROWS:
        # The new rows can then take their place. The file would otherwise double, for good.
        connection.execute("checkpoint warehouse")
    connection.execute(
        f"insert into warehouse.marts.{name} by name "
        f"from store.marts.{name} as mart semi join differing on {same} order by {order}"
    )
