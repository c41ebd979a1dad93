"""The first steps of a run, over all stores: marking requested days, and loading files."""

import datetime as dt
import logging

from duckdb import DuckDBPyConnection as Connection

from dagster_project.settings.plant_folder import Plant
from dagster_project.store import staleness
from dagster_project.store.batches import plan_batches
from dagster_project.store.connection import (
    column,
    limit_memory,
    memory_limit,
    open_store,
    spare_memory,
    transaction,
)
from dagster_project.store.ingest import ingest_plants
from dagster_project.store.moves import move_plants, shelve_absent_plants
from dagster_project.store.plants import stored_plants, touch_neighbours
from dagster_project.store.settings_tables import write_settings_tables
from dagster_project.store.steps import LOAD_STEP, NEW_NOTES, done_steps, record_steps
from dagster_project.store.warehouse import inputs_of, read_receipt
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")


def request_days(workspace: Workspace, plants: list[Plant], first: dt.date, last: dt.date) -> None:
    """Mark the plants' days between two dates as stale."""
    wanted = [plant.id for plant in plants]
    query = "select plant_key from state.plants where list_contains(?, plant_id)"
    for name in workspace.store_names():
        with open_store(workspace, name) as connection, transaction(connection):
            for key in column(connection, query, wanted):
                staleness.mark_plant(connection, key, first, last)


def settle_stores(workspace: Workspace, plants: list[Plant]) -> list[str]:
    """Move the plants whose `store` has changed, and return the names of all stores."""
    for name in sorted(set(read_receipt(workspace).stores) - set(workspace.store_names())):
        log.warning(
            "%s is gone, and with it the readings of files that have left the inbox. To get them "
            "back, restore it from a backup and run again.",
            workspace.store_file(name),
        )
    homes = {plant.id: plant.settings.store for plant in plants}
    move_plants(workspace, homes)
    return sorted({*workspace.store_names(), *homes.values()})


def load_store(workspace: Workspace, name: str, plants: list[Plant]) -> int:
    """Load the files of those plants that the store holds, and plan its work. Counts the files."""
    temporary = workspace.temporary / f"load-{name}"
    temporary.mkdir(parents=True, exist_ok=True)
    with open_store(workspace, name) as connection:
        shelve_absent_plants(connection, workspace.plant_ids())
        staleness.discard_outdated_results(connection)
        own = [plant for plant in plants if plant.settings.store == name]
        # Reading needs memory outside DuckDB, and gains nothing from its cache.
        limit_memory(connection, memory_limit() // 2)
        files_read = ingest_plants(connection, own, temporary)
        limit_memory(connection)
        if LOAD_STEP not in done_steps(connection):
            _plan(connection, workspace)
            # A run that finishes a stopped one keeps the whole, in case that was the trouble.
            if staleness.is_morning(connection):
                spare_memory(connection)
    return files_read


def _plan(connection: Connection, workspace: Workspace) -> None:
    with transaction(connection):
        if staleness.has_work(connection):
            staleness.mark_broken_plants(connection)
        plants = stored_plants(connection, workspace)
        # After an edited note the analyses stand, and neighbours have nothing to learn.
        if not done_steps(connection) - {NEW_NOTES}:
            touch_neighbours(connection, plants)
        if staleness.has_work(connection):
            write_settings_tables(connection, plants)
            plan_batches(connection)
            record_steps(connection, [LOAD_STEP])


def needs_building(workspace: Workspace, name: str, plants: list[Plant]) -> bool:
    """Whether the store has anything to load or compute, once outdated results are dropped."""
    with open_store(workspace, name) as connection:
        staleness.discard_outdated_results(connection)
        inputs = inputs_of([plant for plant in plants if plant.settings.store == name])
        is_loaded = inputs.items() <= staleness.loaded_inputs(connection).items()
        return staleness.has_work(connection) or not is_loaded
