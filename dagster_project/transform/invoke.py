"""Invoking dbt inside this process.

A subprocess would spend seconds on imports and parsing each time, and would keep the store locked
if the run were killed.
"""

import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from dagster_project.errors import SunledgerError, is_interruption
from dagster_project.store.build_id import dbt_folder
from dagster_project.store.scratch import cache, discard, made_cache
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
# Sunledger's own project is the same for every workspace, and is parsed once in a process.
_parsed: list[Any] = []


class DbtError(SunledgerError):
    """dbt could not begin, as when a file cannot be parsed."""


class NodeResult(NamedTuple):
    unique_id: str
    status: str
    message: str
    seconds: float

    @property
    def has_failed(self) -> bool:
        return self.status in ("error", "fail")


class Project(NamedTuple):
    """A dbt project, a target of dbt/profiles.yml with its variables, and where dbt may write."""

    folder: Path
    output: Path
    target: str = "run"
    variables: Mapping[str, str] = {}

    def parse(self) -> Any:
        """A record of the last parse that dbt cannot use must not pass for a wrong model."""
        has_record = (self.output / "partial_parse.msgpack").exists()
        try:
            return self.invoke(["parse", "--no-write-json"])
        except DbtError:
            if not has_record:
                raise
        discard([self.output])
        return self.parse()

    def run(self, arguments: Sequence[str], parsed: Any) -> list[NodeResult]:
        return [
            NodeResult(one.node.unique_id, str(one.status), one.message or "", one.execution_time)
            for one in self.invoke([*arguments, "--no-write-json"], parsed)
        ]

    def invoke(self, arguments: Sequence[str], parsed: Any = None) -> Any:
        with _environment(self.variables):
            # Importing dbt takes seconds, which commands that do not need it are spared.
            handlers = list(logging.root.handlers)
            from dbt.adapters.duckdb.connections import DuckDBConnectionManager
            from dbt.cli.main import dbtRunner

            # One of dbt's imports configures logging for the whole program.
            logging.root.handlers[:] = handlers
            options = {
                "project-dir": self.folder,
                "profiles-dir": dbt_folder(),
                "profile": "sunledger",
                "target": self.target,
                "target-path": self.output,
                "log-path": self.output,
                "log-level": "none",
                "log-level-file": "info",
            }
            flags = [f"--{name}={value}" for name, value in options.items()]
            runner = dbtRunner(manifest=parsed, callbacks=[_report_progress])
            try:
                outcome = runner.invoke([*arguments, *flags, "--no-send-anonymous-usage-stats"])
            finally:
                DuckDBConnectionManager.close_all_connections()
        if outcome.exception and is_interruption(outcome.exception):
            raise outcome.exception
        if outcome.exception:
            raise DbtError(f"dbt stopped: {outcome.exception}\nSee {self.output / 'dbt.log'}.")
        return outcome.result


def manifest(workspace: Workspace) -> Any:
    if not _parsed:
        log.info("Reading the models")
        folder = Path(os.environ.get("SUNLEDGER_PARSE_CACHE") or workspace.scratch)
        with parse_lock(folder):
            _parsed.append(Project(dbt_folder(), made_cache(folder) / "dbt").parse())
    return _parsed[0]


def parse_lock(folder: Path) -> FileLock:
    """Processes share dbt's record of its last parse."""
    folder.mkdir(parents=True, exist_ok=True)
    return FileLock(folder / "parse.lock")


def run_dbt(
    workspace: Workspace, arguments: Sequence[str], store: str = "main"
) -> list[NodeResult]:
    """Run a dbt command against the store that `open_store` has attached."""
    project = Project(dbt_folder(), cache(workspace.scratch) / f"{store}.store")
    return project.run(arguments, manifest(workspace))


def build_nodes(
    workspace: Workspace, names: set[str], store: str, threads: int
) -> list[NodeResult]:
    """Build just these models and tests.

    They are selected by a tag, since dbt would search the whole project once for each name.
    """
    for node in manifest(workspace).nodes.values():
        node.tags = ["due"] if node.name in names else []
    options = "--select=tag:due", "--indirect-selection=empty", f"--threads={threads}"
    return run_dbt(workspace, ["build", *options], store)


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    """The user's own DBT_* are meant for other projects, and DBT_EMPTY would empty the marts."""
    hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("DBT_")}
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.update(hidden)


def _report_progress(event: Any) -> None:
    if event.info.name == "LogStartLine" and event.data.node_info.resource_type == "model":
        data = event.data
        log.info("Building %s (%d of %d)", data.node_info.node_name, data.index, data.total)
