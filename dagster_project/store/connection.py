"""Opening a store, and the lock that makes runs take turns."""

import logging
import os
import socket
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection as Connection
from filelock import FileLock, Timeout

from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.store.format import STORAGE_VERSION, due_migrations, script
from dagster_project.store.scratch import tidy_scratch
from dagster_project.workspace import Workspace

MEMORY_VARIABLE = "SUNLEDGER_MEMORY"
# DuckDB fills whatever it gets with old days that it has read once, so a few new days get less.
_DEFAULT_BYTES, _MORNING_BYTES, _MIN_BYTES = 2_000_000_000, 800_000_000, 100_000_000
# dbt's profile names the same in-memory database, and so finds the store attached to it.
_SHARED_DATABASE = ":memory:sunledger"

log = logging.getLogger("sunledger")


@contextmanager
def run_lock(workspace: Workspace) -> Iterator[None]:
    """Wait until no other run is writing. The system frees the lock if its holder dies."""
    with _lock(workspace.stores / "run.lock") as is_first:
        if is_first:
            # Workers of a run that was killed may still be building their stores.
            for name in workspace.store_names():
                with store_lock(workspace, name):
                    pass
            tidy_scratch(workspace)
        yield


def is_running(workspace: Workspace) -> bool:
    """Whether a live process holds the lock of a run."""
    try:
        with FileLock(workspace.stores / "run.lock", blocking=False):
            return False
    except Timeout:
        return True


def store_lock(workspace: Workspace, name: str) -> AbstractContextManager[bool]:
    return _lock(workspace.stores / f"{name}.duckdb.lock")


@contextmanager
def _lock(path: Path) -> Iterator[bool]:
    """Yields whether this thread did not hold the lock already."""
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path, is_singleton=True)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        log.warning("Another run is writing to this workspace. Waiting for it to finish.")
        lock.acquire()
    try:
        yield lock.lock_counter == 1
    finally:
        lock.release()


@contextmanager
def open_store(workspace: Workspace, name: str, *, read_only: bool = False) -> Iterator[Connection]:
    """A connection whose default database is the named store, created or migrated as needed.

    With `read_only`, it keeps the format that it has.
    """
    path = workspace.store_file(name)
    with store_lock(workspace, name), shared_engine(workspace) as connection:
        if not path.exists():
            _create(connection, path)
        # A store of a newer release must be refused before anything writes to it.
        with _in_use(connection, path, read_only=True):
            migrations = due_migrations(connection, path)
            if read_only:
                yield connection
                return
        with _in_use(connection, path):
            for step in migrations:
                with transaction(connection):
                    step(connection)
                    connection.execute("update state.store set format_version = format_version + 1")
            yield connection


@contextmanager
def _in_use(connection: Connection, path: Path, *, read_only: bool = False) -> Iterator[None]:
    with attached(connection, path, "store", read_only=read_only):
        connection.execute("use store")
        try:
            yield
        finally:
            with suppress(duckdb.Error):
                connection.execute("use memory")


@contextmanager
def own_connection(connection: Connection) -> Iterator[Connection]:
    """Another connection to the store, with its own transactions and no days selected."""
    with connection.cursor() as own:
        own.execute("use store; set enable_progress_bar = false")
        yield own


def memory_limit() -> int:
    """In bytes: the limit that the user has set, or else the default."""
    if not (memory := os.environ.get(MEMORY_VARIABLE)):
        return _DEFAULT_BYTES
    with duckdb.connect() as connection, suppress(duckdb.Error):
        if (size := scalar(connection, "select parse_formatted_bytes(?)", memory)) >= _MIN_BYTES:
            return int(size)
    raise SettingsError(
        f'{MEMORY_VARIABLE} is "{memory}". Give a size of at least 100MB, such as 4GB.'
    )


def limit_memory(connection: Connection, size: int | None = None) -> None:
    """Give DuckDB so many bytes, or else all that it may have."""
    connection.execute("set global memory_limit = ?", [f"{size or memory_limit()}B"])


def spare_memory(connection: Connection) -> None:
    """Take what a morning needs, unless the user has set a limit."""
    if not os.environ.get(MEMORY_VARIABLE):
        limit_memory(connection, _MORNING_BYTES)


def is_sparing(connection: Connection) -> bool:
    """Whether DuckDB has less than it may have. It reports its limit roundly."""
    size = scalar(connection, "select parse_formatted_bytes(current_setting('memory_limit'))")
    return bool(size < memory_limit() / 2)


def has_little_memory() -> bool:
    """Whether the user has set a limit below the default."""
    return memory_limit() < _DEFAULT_BYTES


def shared_engine(workspace: Workspace) -> AbstractContextManager[Connection]:
    """The DuckDB to which stores are attached. It lives while any connection to it does."""
    return engine(workspace, _SHARED_DATABASE)


@contextmanager
def engine(workspace: Workspace, database: str = ":memory:") -> Iterator[Connection]:
    """An empty DuckDB that keeps within its memory by spilling into the workspace."""
    workspace.temporary.mkdir(parents=True, exist_ok=True)
    spill = str(workspace.temporary / f"spill-{socket.gethostname()}-{os.getpid()}")
    with duckdb.connect(database) as connection:
        # The shared one is set up by its first connection.
        if scalar(connection, "select current_setting('temp_directory')") != spill:
            limit_memory(connection)
            connection.execute("set global temp_directory = ?", [spill])
            connection.execute("set global autoinstall_known_extensions = false")
            # Each checkpoint compresses the end of every changed table again. A morning needs one.
            connection.execute("set global checkpoint_threshold = ?", [f"{memory_limit() // 8}B"])
            # DuckDB can take thousands of rows for a few, and then joins them in quadratic time.
            connection.execute("set global asof_loop_join_threshold = 0")
        connection.execute("set enable_progress_bar = false")
        yield connection


@contextmanager
def attached(
    connection: Connection, path: Path, alias: str, *, read_only: bool = False, options: str = ""
) -> Iterator[None]:
    options = "read_only" if read_only else options or f"storage_version '{STORAGE_VERSION}'"
    try:
        connection.execute(f"attach {literal(path)} as {alias} (type duckdb, {options})")
    except duckdb.Error as error:
        raise SunledgerError(
            f"{path} cannot be opened: {str(error).splitlines()[0]}\nClose any program that has "
            "it open (BI tools read warehouse.duckdb), or restore it from a backup."
        ) from None
    try:
        yield
    except BaseException:
        # The first error is the one worth reporting.
        with suppress(duckdb.Error):
            connection.execute(f"detach {alias}")
        raise
    connection.execute(f"detach {alias}")


@contextmanager
def transaction(connection: Connection) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):
            connection.rollback()
        raise
    connection.commit()


def scalar(connection: Connection, query: str, *parameters: object) -> Any:
    """The first value of the first row, or None."""
    rows = connection.execute(query, parameters).fetchall()
    return rows[0][0] if rows else None


def column(connection: Connection, query: str, *parameters: object) -> list[Any]:
    return [row[0] for row in connection.execute(query, parameters).fetchall()]


def insert_rows(connection: Connection, table: str, rows: Sequence[Sequence[object]]) -> None:
    """Insert rows that have every column, in one statement."""
    if rows:
        columns = [list(cells) for cells in zip(*rows, strict=True)]
        places = ", ".join(["unnest(?)"] * len(columns))
        connection.execute(f"insert into {table} select {places}", columns)


def has_table(connection: Connection, schema: str, name: str) -> bool:
    """Whether the attached store has it."""
    query = (
        "select 1 from duckdb_tables() "
        "where database_name = 'store' and schema_name = ? and table_name = ?"
    )
    return bool(scalar(connection, query, schema, name))


def differing(key: str, new: str, old: str) -> str:
    """SQL for each `key` under which two queries have other rows.

    Most days stay as they are, and comparing digests is many times quicker than writing rows.
    """
    return f"""
        select {key} from (
            select {key}, hash(hash(own))::hugeint as difference from ({new}) as own
            union all
            select {key}, -hash(hash(own))::hugeint from ({old}) as own
        )
        group by all having sum(difference) != 0
    """


def literal(text: object) -> str:
    """Text for the few places in SQL that take no parameter."""
    return "'" + str(text).replace("'", "''") + "'"


def _create(connection: Connection, path: Path) -> None:
    # Built under another name, so that a store file is either whole or absent.
    draft = path.with_suffix(".draft")
    for leftover in (draft, Path(f"{draft}.wal"), Path(f"{path}.wal")):
        leftover.unlink(missing_ok=True)
    with _in_use(connection, draft):
        script(1)(connection)
        connection.execute("update state.store set name = ?", [path.stem])
    draft.replace(path)
