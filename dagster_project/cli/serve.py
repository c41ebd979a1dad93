"""`sunledger dagster`: the code server, the web server and the daemon, as one service."""

import json
import os
import re
import socket
import sqlite3
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path

from dagster_project.cli.console import say, warn
from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.processes import check_address, supervise
from dagster_project.reading.plant_folders import read_folders, time_zones
from dagster_project.store.connection import memory_limit
from dagster_project.store.scratch import discard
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
# The command dagster-daemon, which need not be on the PATH and has no public module.
_DAEMON = (
    "from importlib.metadata import distribution as d; "
    "d('dagster').entry_points['dagster-daemon'].load()()"
)
_CODE, _LOOPBACK = "dagster_project.definitions", "127.0.0.1"


def serve_dagster(workspace: Workspace, host: str, port: int, cron: str | None) -> None:
    """Run until stopped, keeping Dagster's history in the workspace unless DAGSTER_HOME is set."""
    memory_limit()
    for mistake in read_folders(workspace).mistakes.values():
        warn(mistake)
    if cron and not _CRON.fullmatch(cron.strip()):
        raise SettingsError(f'--cron "{cron}" needs five fields, such as "30 6 * * *" for 06:30.')
    check_address(host, port)
    home = workspace.scratch / "dagster"
    if not _is_readable(home):
        warn(f"Dagster's history in {home} is damaged, and starts anew.")
        discard([home])
    home.mkdir(parents=True, exist_ok=True)
    (home / "dagster.yaml").write_text(_INSTANCE_SETTINGS, encoding="utf-8")
    os.environ[WORKSPACE_VARIABLE] = str(workspace.root)
    os.environ["DAGSTER_HOME"] = os.environ.get("DAGSTER_HOME") or str(home)
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    if cron:
        os.environ["SUNLEDGER_CRON"] = cron.strip()

    with socket.create_server((_LOOPBACK, 0)) as free:
        code_port = free.getsockname()[1]
    location = {"host": _LOOPBACK, "port": code_port, "location_name": _CODE}
    (home / "workspace.yaml").write_text(json.dumps({"load_from": [{"grpc_server": location}]}))
    shared = ["--workspace", home / "workspace.yaml", "--log-level", "warning"]
    code = ["-m", "dagster", "code-server", "start", "-m", _CODE, "--location-name", _CODE]
    code += ["--use-python-environment-entry-point", "--log-level", "warning"]
    loaded = time_zones(workspace), workspace.code_digest()

    def is_listening() -> bool:
        with suppress(OSError), socket.create_connection((_LOOPBACK, code_port), timeout=1):
            return True
        return False

    def follow_the_workspace() -> None:
        """A new time zone needs a schedule, and the user's own code may have other assets."""
        nonlocal loaded
        with suppress(OSError, SunledgerError):
            if (now := (time_zones(workspace), workspace.code_digest())) != loaded:
                _reload(host, port)
                loaded = now

    say(f"Dagster is starting at http://{host}:{port}. Stop it with Ctrl+C.")
    supervise(
        ([*code, "--host", _LOOPBACK, "--port", code_port], is_listening),
        [
            ["-m", "dagster_webserver", "--host", host, "--port", port, *shared],
            ["-c", _DAEMON, "run", *shared],
        ],
        follow_the_workspace,
    )


def _is_readable(home: Path) -> bool:
    """Whether the databases that Dagster opens at its start are intact."""
    try:
        for path in (*home.glob("*/*.db"), *home.glob("history/runs/index.db")):
            with closing(sqlite3.connect(path)) as database:
                if database.execute("pragma quick_check").fetchone() != ("ok",):
                    return False
    except sqlite3.DatabaseError as error:
        # A database that is locked is in use, and not damaged.
        return isinstance(error, sqlite3.OperationalError)
    return not home.is_file()


def _reload(host: str, port: int) -> None:
    """As the UI's button does. The daemon then finds the new definitions by itself."""
    query = json.dumps({"query": "mutation { reloadWorkspace { __typename } }"})
    own = {"0.0.0.0": _LOOPBACK, "::": "::1"}.get(host, host)
    with closing(HTTPConnection(own, port, timeout=120)) as server:
        server.request("POST", "/graphql", query, {"Content-Type": "application/json"})
        server.getresponse().read()
