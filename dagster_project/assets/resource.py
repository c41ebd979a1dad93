"""The workspace as a Dagster resource."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Self

import dagster as dg
from duckdb import DuckDBPyConnection as Connection
from pydantic import PrivateAttr

from dagster_project.settings.loading import Plant, load_plants
from dagster_project.store.connection import HeldStore, run_lock, shared_engine, store_lock
from dagster_project.store.staleness import has_work
from dagster_project.store.steps import is_done, record_step, require_steps
from dagster_project.workspace import Workspace


class WorkspaceResource(dg.ConfigurableResource):
    """The workspace of a run, locked against other runs from its first step to its last."""

    root: str
    # The plants whose files are loaded; all when empty.
    plant_ids: list[str] = []  # noqa: RUF012 (pydantic copies defaults)
    # Set in a process that builds one store for a run that holds the workspace's lock.
    only_store: str | None = None
    _held: HeldStore = PrivateAttr(default_factory=HeldStore)

    @property
    def workspace(self) -> Workspace:
        return Workspace.at(self.root)

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Self]:
        store = self.only_store
        lock = store_lock(self.workspace, store) if store else run_lock(self.workspace)
        # Starting DuckDB anew for each step would take longer than most steps.
        with lock, shared_engine(self.workspace):
            try:
                yield self
            finally:
                self.release_store()

    def release_store(self) -> None:
        """Close the store of the last step, as anything that opens stores itself needs."""
        self._held.release()

    def stores(self) -> list[str]:
        return [self.only_store] if self.only_store else self.workspace.store_names()

    def plants(self) -> list[Plant]:
        return load_plants(self.workspace, self.plant_ids)

    @contextmanager
    def step(self, store: str, name: str, after: Collection[str]) -> Iterator[Connection | None]:
        """The store for one step, which is recorded if it ends well; None if it is not due."""
        with self._held.connect(self.workspace, store) as connection:
            if not has_work(connection) or is_done(connection, name):
                yield None
                return
            require_steps(connection, after)
            yield connection
            record_step(connection, name)
