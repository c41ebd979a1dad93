"""The workspace as a Dagster resource."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

import dagster as dg

from dagster_project.orders.answers import publish_answers
from dagster_project.reading.plant_folders import Folders, read_folders
from dagster_project.run_log import run_log
from dagster_project.store.connection import run_lock, shared_engine
from dagster_project.workspace import Workspace

WORKSPACE_TAG = "sunledger/workspace"


class WorkspaceResource(dg.ConfigurableResource):
    """The workspace of a run, locked against other runs from its first step to its last."""

    root: str
    # The plants whose files are loaded; all when empty.
    plant_ids: list[str] = []  # noqa: RUF012 (pydantic copies defaults)
    # The address of a Dask cluster to build the stores on.
    scheduler: str | None = None
    # Why the workspace's definitions.py was left out.
    mistake: str | None = None
    # The command line has looked into the remote folders already, to tell whether there is work.
    is_command: bool = False

    @property
    def workspace(self) -> Workspace:
        return Workspace.at(self.root)

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Self]:
        if context.instance and context.run:
            context.instance.add_run_tags(context.run.run_id, {WORKSPACE_TAG: self.root})
        # Starting DuckDB anew for each step would take longer than most steps.
        try:
            with run_lock(self.workspace), run_log(self.workspace), shared_engine(self.workspace):
                yield self
        finally:
            publish_answers(self.workspace)

    def folders(self) -> Folders:
        return read_folders(self.workspace, self.plant_ids)
