"""Publishing: a new warehouse.duckdb from the marts of every store, renamed into place."""

import json
import logging
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SunledgerError
from dagster_project.store import reading_files
from dagster_project.store.build_id import build_id
from dagster_project.store.connection import (
    attached,
    column,
    engine,
    literal,
    open_store,
    transaction,
)
from dagster_project.store.staleness import has_work, mark_plant
from dagster_project.store.steps import require_steps
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
# The file layout of DuckDB 1.0, which the drivers of BI tools can open.
_PUBLISHED_STORAGE = "v1.0.0"


class Mart(NamedTuple):
    """A published table's description, and the type and description of each column."""

    description: str
    columns: Mapping[str, tuple[str, str]]


def publish(workspace: Workspace, marts: Mapping[str, Mart], after: Collection[str]) -> None:
    """Publish the plants that have a plant.yaml, and only then unmark their stale days."""
    present = workspace.plant_ids()
    files: reading_files.ReadingFiles = {}
    digests: dict[str, dict[str, str]] = {}
    for name in workspace.store_names():
        with open_store(workspace, name) as connection:
            if has_work(connection):
                require_steps(connection, after)
            rows = connection.execute("select plant_id, inputs_digest from state.plants").fetchall()
            if held := {plant_id: digest for plant_id, digest in rows if plant_id in present}:
                digests[name] = held
                exported = reading_files.export_months(connection, workspace)
                files |= {key: file for key, file in exported.items() if key[0] in held}
    log.info("Publishing the warehouse")
    draft = workspace.temporary / "warehouse.duckdb"
    with (
        engine(workspace) as connection,
        attached(connection, draft, "warehouse", version=_PUBLISHED_STORAGE),
    ):
        _create_marts(connection, marts, _readings_query(workspace, files, marts["readings"]))
        for name, held in digests.items():
            with attached(connection, workspace.store_file(name), "store", read_only=True):
                _copy_marts(connection, [mart for mart in marts if mart != "readings"], list(held))
        receipt = {
            "root": str(workspace.root),
            "build_id": build_id(),
            "plants": {
                plant: digest for held in digests.values() for plant, digest in held.items()
            },
            "files": sorted(files.values()),
        }
        connection.execute(
            "create schema warehouse.sunledger; create table warehouse.sunledger.publication as "
            "select (now() at time zone 'UTC') as published_at_utc, ? as receipt",
            [json.dumps(receipt)],
        )
    reading_files.sync(draft)
    _swap(draft, workspace.warehouse)
    reading_files.link_current(workspace, files)
    for name in workspace.store_names():
        with open_store(workspace, name) as connection:
            _unmark(connection)


def _readings_query(workspace: Workspace, files: reading_files.ReadingFiles, mart: Mart) -> str:
    if not files:
        nothing = ", ".join(f'null::{kind} as "{name}"' for name, (kind, _) in mart.columns.items())
        return f"select {nothing} where false"
    # DuckDB takes [ * ? in a path for a pattern.
    folder = re.sub(r"([\[*?])", r"[\1]", reading_files.versions_folder(workspace).as_posix())
    paths = ", ".join(literal(f"{folder}/{files[key]}") for key in sorted(files))
    return f"select * from read_parquet([{paths}], hive_partitioning = false)"


def _create_marts(connection: Connection, marts: Mapping[str, Mart], readings: str) -> None:
    statements = ["create schema warehouse.marts"]
    for name, mart in marts.items():
        target = f"warehouse.marts.{name}"
        if name == "readings":
            statements.append(f"create view {target} as {readings}")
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


def _copy_marts(connection: Connection, names: list[str], plant_ids: list[str]) -> None:
    with transaction(connection):
        for name in names:
            connection.execute(
                f"insert into warehouse.marts.{name} by name select * from store.marts.{name} "
                "where list_contains(?, plant_id) order by 1, 2, 3, 4",
                [plant_ids],
            )


def _swap(draft: Path, warehouse: Path) -> None:
    try:
        # A log left by someone who wrote to the old file would be replayed onto the new one.
        Path(f"{warehouse}.wal").unlink(missing_ok=True)
        draft.replace(warehouse)
    except PermissionError:
        raise SunledgerError(
            f"{warehouse} could not be replaced. Check that this user may write there, and on "
            "Windows close the programs that have it open. Then run again; nothing is lost."
        ) from None


def _unmark(connection: Connection) -> None:
    """A plant whose analysis broke down stays stale, whole, so that the next run tries again."""
    if not has_work(connection):
        return
    broken = column(
        connection,
        "select plant_key from state.plants semi join "
        "(select plant_id from work.analysis_status where status = 'error') using (plant_id)",
    )
    with transaction(connection):
        connection.execute("delete from state.stale_days; update state.plants set is_stale = false")
        for key in broken:
            mark_plant(connection, key)
