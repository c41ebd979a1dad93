"""Publishing: a new warehouse.duckdb from the marts of every store, renamed into place."""

import json
import logging
import shutil
import uuid
from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import duckdb
from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SunledgerError
from dagster_project.files import checksum, replace_text, sync
from dagster_project.store import published_marts, reading_files
from dagster_project.store.build_id import build_id
from dagster_project.store.connection import (
    attached,
    column,
    engine,
    literal,
    open_store,
    transaction,
)
from dagster_project.store.custom_tables import put_back
from dagster_project.store.published_marts import Mart
from dagster_project.store.staleness import has_work, loaded_inputs, mark_broken_plants
from dagster_project.store.steps import require_steps
from dagster_project.store.warehouse import Receipt, is_intact, read_receipt
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
# The file layout of DuckDB 1.0, which the drivers of BI tools can open. A draft that is not
# finished is thrown away, so it needs no log.
_DRAFT_OPTIONS = "storage_version 'v1.0.0', recovery_mode no_wal_writes"
_MOVED = (
    "This workspace was moved or copied. Do `sunledger run` in it, or name its folder with "
    f"SET VARIABLE {reading_files.ROOT_VARIABLE} = '/its/folder'."
)
_STALE = "select plant_id from state.plants where is_stale and list_contains(?, plant_id)"


class _Due(NamedTuple):
    """The plants that a store is to publish, and whether any of their rows may differ."""

    store: str
    plant_ids: list[str]
    is_whole: bool


def publish(workspace: Workspace, marts: Mapping[str, Mart], after: Collection[str]) -> None:
    """Publish the plants that have a plant.yaml, and only then unmark their stale days."""
    present, last = set(workspace.plant_ids()), read_receipt(workspace)
    receipt = Receipt(
        id=uuid.uuid4().hex, root=str(workspace.root), build_id=build_id(), models=last.models
    )
    # Another release may describe the marts differently.
    is_reused = last.build_id == build_id() and _copy_to_draft(workspace)
    files: reading_files.ReadingFiles = {}
    due = []
    for name in workspace.store_names():
        with open_store(workspace, name) as connection:
            if has_work(connection):
                require_steps(connection, after)
            own = {key: one for key, one in loaded_inputs(connection).items() if key in present}
            if not own:
                continue
            receipt.plants |= own
            receipt.stores.append(name)
            held = reading_files.export_months(
                connection, workspace, marts["readings"], stale=False
            )
            files |= {key: file for key, file in held.items() if key[0] in own}
            is_known = is_reused and published_marts.last_published(connection) == last.id
            if not is_known or own.keys() - last.plants:
                due.append(_Due(name, list(own), is_whole=True))
            elif stale := list(own) if last.is_amended else column(connection, _STALE, list(own)):
                due.append(_Due(name, stale, is_whole=False))
    receipt.files = sorted(files.values())
    log.info("Publishing the warehouse")
    _write_draft(workspace, marts, due, files, receipt, last if is_reused else None)
    log.info("Putting the warehouse in place")
    _swap(workspace, is_sealed=True)
    log.info("Tidying up")
    reading_files.link_current(workspace, files)
    for name in workspace.store_names():
        with open_store(workspace, name) as connection, transaction(connection):
            if has_work(connection):
                connection.execute("delete from state.stale_days")
                connection.execute("update state.plants set is_stale = false")
                connection.execute("delete from work.ledger_changes")
                mark_broken_plants(connection)
            published_marts.record_published(connection, receipt.id)


@contextmanager
def amended(workspace: Workspace, *, changes_marts: bool = True) -> Iterator[None]:
    """Within, the draft is a copy of the warehouse. It is published after. Needs the run lock."""
    was_intact = _copy_to_draft(workspace)
    yield
    if changes_marts:
        with opened_draft(workspace) as connection:
            amend_receipt(connection, is_amended=True)
    _swap(workspace, is_sealed=was_intact)


def amend_receipt(connection: Connection, **fields: object) -> None:
    query = "update warehouse.sunledger.publication set receipt = json_merge_patch(receipt, ?)"
    connection.execute(query, [json.dumps(fields)])


@contextmanager
def opened_draft(workspace: Workspace) -> Iterator[Connection]:
    with (
        engine(workspace) as connection,
        attached(connection, workspace.draft, "warehouse", options=_DRAFT_OPTIONS),
    ):
        yield connection
        # Detaching would pass over a full disk in silence.
        connection.execute("checkpoint warehouse")


def _copy_to_draft(workspace: Workspace) -> bool:
    """That is many times faster than copying years of rows. Returns whether the file is intact."""
    workspace.temporary.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor() as beside:
        was_intact = beside.submit(is_intact, workspace)
        shutil.copyfile(workspace.warehouse, workspace.draft)
        return was_intact.result()


def _write_draft(
    workspace: Workspace,
    marts: Mapping[str, Mart],
    due: list[_Due],
    files: reading_files.ReadingFiles,
    receipt: Receipt,
    last: Receipt | None,
) -> None:
    """On the copy of the warehouse whose receipt is `last`, or else from nothing."""
    if not last:
        workspace.draft.unlink(missing_ok=True)
    tables = {name: mart for name, mart in marts.items() if name != "readings"}
    with opened_draft(workspace) as connection:
        view = _readings_query(workspace, files, marts["readings"])
        anew = {"readings": marts["readings"]} if last else marts
        published_marts.create_marts(connection, anew, view)
        if last and (gone := list(last.plants.keys() - receipt.plants)):
            for name in tables:
                query = f"delete from warehouse.marts.{name} where list_contains(?, plant_id)"
                connection.execute(query, [gone])
        for store, plant_ids, is_whole in due:
            with attached(connection, workspace.store_file(store), "store", read_only=True):
                published_marts.copy_marts(connection, tables, plant_ids, is_whole=is_whole)
        connection.execute(
            "create schema if not exists warehouse.sunledger; "
            "create or replace table warehouse.sunledger.publication as "
            "select (now() at time zone 'UTC') as published_at_utc, ? as receipt",
            [receipt.model_dump_json()],
        )
        if not workspace.dbt_files():
            connection.execute("drop schema if exists warehouse.custom cascade")
        elif not last:
            # An incremental model goes on from its table, and a broken one keeps it.
            with suppress(SunledgerError, duckdb.Error, ValueError):
                put_back(connection, workspace, lambda _: True)


def _readings_query(workspace: Workspace, files: reading_files.ReadingFiles, mart: Mart) -> str:
    if not files:
        nothing = ", ".join(f'null::{kind} as "{name}"' for name, (kind, _) in mart.columns.items())
        return f"select {nothing} where false"
    given = f"getvariable('{reading_files.ROOT_VARIABLE}')"
    root = f"coalesce({given}, {literal(reading_files.as_pattern(workspace.root))})"
    folder = reading_files.versions_folder(workspace).relative_to(workspace.root).as_posix()
    names = ", ".join(literal(f"/{folder}/{files[key]}") for key in sorted(files))
    # A view cannot find files beside its own database, but it can refuse those of the old place.
    # Clients before 1.5 give the path as it was typed, which proves nothing. They read the old
    # place, whose files never change. `if` would be stored as a function that 1.x clients lack.
    return f"""
        from read_parquet([{root} || name for name in [{names}]], hive_partitioning = false)
        where (
            select case
                when {given} is null and count(*) > 0
                    and not bool_or(path = {literal(workspace.warehouse)})
                    and not regexp_matches(version(), '^v1[.][0-4][.]')
                then error({literal(_MOVED)})
                else true
            end
            from duckdb_databases() where regexp_matches(path, '^(/|[A-Za-z]:).*[.]duckdb$')
        )
    """


def _swap(workspace: Workspace, *, is_sealed: bool) -> None:
    """Only a warehouse that matches its seal is built upon, so a stop in between does no harm."""
    draft, warehouse = workspace.draft, workspace.warehouse
    with ThreadPoolExecutor() as beside:
        seal = beside.submit(checksum, draft)
        sync(draft)
    try:
        # A log left by someone who wrote to the old file would be replayed onto the new one.
        Path(f"{warehouse}.wal").unlink(missing_ok=True)
        draft.replace(warehouse)
    except PermissionError:
        raise SunledgerError(
            f"{warehouse} could not be replaced. Check that this user may write there, and on "
            "Windows close the programs that have it open. Then run again; nothing is lost."
        ) from None
    if is_sealed:
        replace_text(workspace.seal, seal.result())
