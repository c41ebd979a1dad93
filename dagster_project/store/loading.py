"""The first steps of a run, over all stores: marking requested days, and loading files."""

import datetime as dt

from dagster_project.settings.loading import Plant
from dagster_project.store.connection import column, open_store, transaction
from dagster_project.store.ingest import ingest_plant
from dagster_project.store.moves import move_plants
from dagster_project.store.plants import stored_plants
from dagster_project.store.settings_tables import write_settings_tables
from dagster_project.store.staleness import (
    discard_outdated_results,
    has_work,
    mark_plant,
    plan_batches,
)
from dagster_project.store.steps import forget_steps, record_step
from dagster_project.workspace import Workspace

LOAD_STEP = "raw_readings"


def request_days(workspace: Workspace, plants: list[Plant], first: dt.date, last: dt.date) -> None:
    """Mark the plants' days between two dates as stale."""
    wanted = [plant.id for plant in plants]
    query = "select plant_key from state.plants where list_contains(?, plant_id)"
    for name in workspace.store_names():
        with open_store(workspace, name) as connection, transaction(connection):
            for key in column(connection, query, wanted):
                mark_plant(connection, key, first, last)


def load_stores(workspace: Workspace, plants: list[Plant]) -> int:
    """Load the plants' files and plan every store's work. Returns how many files were read."""
    homes = {plant.id: plant.settings.store for plant in plants}
    move_plants(workspace, homes)
    files_read = 0
    for name in sorted({*workspace.store_names(), *homes.values()}):
        with open_store(workspace, name) as connection:
            forget_steps(connection)
            discard_outdated_results(connection)
            for plant in plants:
                if plant.settings.store == name:
                    files_read += ingest_plant(connection, plant, workspace.temporary)
            if has_work(connection):
                with transaction(connection):
                    write_settings_tables(connection, stored_plants(connection, workspace))
                    plan_batches(connection)
                    record_step(connection, LOAD_STEP)
    return files_read
