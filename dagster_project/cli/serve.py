"""`sunledger dagster`."""

import os
import re
from concurrent.futures import ProcessPoolExecutor

from dagster_project.cli.console import say
from dagster_project.errors import SettingsError
from dagster_project.processes import become_python
from dagster_project.reading.plant_folders import read_folders
from dagster_project.store.connection import memory_limit
from dagster_project.transform.graph import load_graph
from dagster_project.workspace import WORKSPACE_VARIABLE, Workspace

_INSTANCE_SETTINGS = """\
telemetry:
  enabled: false
python_logs:
  managed_python_loggers: [sunledger]
  python_log_level: INFO
concurrency:
  runs:
    max_concurrent_runs: 1
"""
_CRON = re.compile(r"@(hourly|daily|weekly|monthly)|([\w*/,#-]+ +){4}[\w*/,#-]+")


def serve_dagster(workspace: Workspace, host: str, port: int, cron: str | None) -> None:
    """Become `dagster dev`, keeping its history in the workspace unless DAGSTER_HOME is set."""
    memory_limit()
    for mistake in read_folders(workspace).mistakes.values():
        say(mistake, "yellow", stderr=True)
    if cron and not _CRON.fullmatch(cron.strip()):
        raise SettingsError(f'--cron "{cron}" needs five fields, such as "30 6 * * *" for 06:30.')
    # Parsed once, rather than by each of Dagster's processes, and in a process that ends, since
    # dbt's semaphores would leak when this one is replaced.
    with ProcessPoolExecutor(1) as parser:
        parser.submit(load_graph, workspace).result()
    environment = {**os.environ, WORKSPACE_VARIABLE: str(workspace.root)}
    environment["DAGSTER_DISABLE_TELEMETRY"] = "1"
    if cron:
        environment["SUNLEDGER_CRON"] = cron.strip()
    if not environment.get("DAGSTER_HOME"):
        home = workspace.scratch / "dagster"
        home.mkdir(parents=True, exist_ok=True)
        if not (home / "dagster.yaml").exists():
            (home / "dagster.yaml").write_text(_INSTANCE_SETTINGS, encoding="utf-8")
        environment["DAGSTER_HOME"] = str(home)
    say(f"Dagster is starting at http://{host}:{port}. Stop it with Ctrl+C.")
    # Its successor, `dg dev`, is another package and needs a project folder of its own layout.
    quiet = ["-W", "ignore:Function `dev_command` is superseded"]
    command = [*quiet, "-m", "dagster", "dev", "-m", "dagster_project.definitions"]
    options = ["--host", host, "--port", str(port), "--log-level", "warning"]
    become_python(command + options, environment)
