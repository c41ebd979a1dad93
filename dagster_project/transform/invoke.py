"""Invoking dbt inside this process.

A subprocess would spend seconds on imports and parsing for every phase, and would keep the store
locked if the run were killed.
"""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from filelock import FileLock

from dagster_project.errors import SunledgerError, is_interruption
from dagster_project.store.build_id import dbt_folder
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
# The parsed project is the same for every workspace.
_parsed: list[Any] = []


class NodeResult(NamedTuple):
    unique_id: str
    status: str
    message: str
    seconds: float
    compiled_code: str = ""

    @property
    def has_failed(self) -> bool:
        return self.status in ("error", "fail")


def manifest(workspace: Workspace) -> Any:
    if not _parsed:
        log.info("Reading the models")
        # The processes of a fleet share dbt's record of its last parse.
        workspace.scratch.mkdir(parents=True, exist_ok=True)
        with FileLock(workspace.scratch / "parse.lock"):
            _parsed.append(_invoke(workspace, ["parse", "--no-write-json"], None, "dbt"))
    return _parsed[0]


def run_dbt(
    workspace: Workspace, arguments: Sequence[str], store: str = "main"
) -> list[NodeResult]:
    """Run a dbt command against the store that `open_store` has attached."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    try:
        results = _invoke(
            workspace, [*arguments, "--no-write-json"], manifest(workspace), f"dbt/{store}.store"
        )
    finally:
        DuckDBConnectionManager.close_all_connections()
    return [
        NodeResult(
            one.node.unique_id,
            str(one.status),
            one.message or "",
            one.execution_time,
            one.node.compiled_code or "",
        )
        for one in results
    ]


def build_models(workspace: Workspace, models: Sequence[str], store: str) -> list[NodeResult]:
    """Build and test these models."""
    selection = ["--select", " ".join(models), "--indirect-selection", "buildable"]
    return run_dbt(workspace, ["build", *selection, "--exclude-resource-type", "unit_test"], store)


@contextmanager
def _without_dbt_variables() -> Iterator[None]:
    """The user's own DBT_* are meant for other projects, and DBT_EMPTY would empty the marts."""
    hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("DBT_")}
    try:
        yield
    finally:
        os.environ.update(hidden)


@_without_dbt_variables()
def _invoke(workspace: Workspace, arguments: list[str], parsed: Any, folder: str) -> Any:
    # Importing dbt takes seconds, which commands that do not need it are spared.
    handlers = list(logging.root.handlers)
    from dbt.cli.main import dbtRunner

    # One of dbt's imports configures logging for the whole program.
    logging.root.handlers[:] = handlers

    project, output = dbt_folder().resolve(), workspace.scratch / folder
    options = {
        "project-dir": project,
        "profiles-dir": project,
        "profile": "sunledger",
        "target": "run",
        "target-path": output,
        "log-path": output,
        "log-level": "none",
        "log-level-file": "info",
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    runner = dbtRunner(manifest=parsed, callbacks=[_report_progress])
    outcome = runner.invoke([*arguments, *flags, "--no-send-anonymous-usage-stats"])
    if outcome.exception and is_interruption(outcome.exception):
        raise outcome.exception
    if outcome.exception:
        raise SunledgerError(f"dbt stopped: {outcome.exception}\nSee {output / 'dbt.log'}.")
    return outcome.result


def _report_progress(event: Any) -> None:
    if event.info.name == "LogStartLine" and event.data.node_info.resource_type == "model":
        data = event.data
        log.info("Building %s (%d of %d)", data.node_info.node_name, data.index, data.total)
