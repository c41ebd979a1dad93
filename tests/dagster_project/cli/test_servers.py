"""The commands that keep running, started as a script or systemd would start them."""

import json
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest

from tests.own_project import FILES, write_files
from tests.workspaces import add_plant, rows, sunny

pytestmark = pytest.mark.system
SCHEDULES = """{ repositoriesOrError { ... on RepositoryConnection {
    nodes { schedules { executionTimezone } } } } }"""


@contextmanager
def serving(command, workspace):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    arguments = [command, "-w", workspace.root, "--port", str(port)]
    server = psutil.Popen(
        [sys.executable, "-m", "dagster_project", *arguments],
        # As in a script's background job.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),
    )

    def fetch(path, body=None):
        request = Request(f"http://127.0.0.1:{port}/{path}", body and json.dumps(body).encode())
        request.add_header("Content-Type", "application/json")
        return json.load(build_opener(ProxyHandler({})).open(request, timeout=60))

    try:
        yield server, fetch
    finally:
        with suppress(psutil.Error):
            for process in (*server.children(recursive=True), server):
                process.kill()


def eventually(server, find):
    deadline = time.time() + 300
    while time.time() < deadline and server.poll() is None:
        with suppress(OSError):
            if found := find():
                return found
        time.sleep(1)
    pytest.fail("It never came to that.")


def test_the_service_runs_new_files_follows_a_new_zone_and_stops_cleanly(workspace):
    add_plant(workspace, "north", sunny())
    with serving("dagster", workspace) as (server, fetch):

        def zones():
            found = fetch("graphql", {"query": SCHEDULES})["data"]["repositoriesOrError"]
            nodes = found.get("nodes", [])
            return {one["executionTimezone"] for node in nodes for one in node["schedules"]}

        eventually(server, workspace.warehouse.exists)
        assert rows(workspace, "select count(*) from plant_daily") == [(1,)]
        assert "Publishing the warehouse" in (workspace.scratch / "run.log").read_text()
        assert zones() == {"UTC"}
        add_plant(workspace, "east", sunny(), timezone="Asia/Tokyo")
        eventually(server, lambda: zones() == {"UTC", "Asia/Tokyo"})
        family = server.children(recursive=True)
        server.terminate()
        assert server.wait(90) == 0
        left = psutil.wait_procs(family, timeout=10)[1]
        assert [one.cmdline() for one in left if one.status() != psutil.STATUS_ZOMBIE] == []


def test_the_documentation_leads_from_the_readings_through_python_to_an_own_model(workspace):
    write_files(workspace.root, FILES)
    with serving("docs", workspace) as (server, fetch):
        parents = eventually(server, lambda: fetch("manifest.json"))["parent_map"]
    assert "model.sunledger.plant_daily" in parents["model.custom.earnings"]
    assert "source.sunledger.sun_position.sun" in parents["model.sunledger.stg_sun"]
    assert parents["exposure.sunledger.sun_position"]


def test_systemd_accepts_the_units():
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd is not installed")
    units = sorted((Path(__file__).parents[3] / "docs" / "systemd").glob("*.service"))
    done = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
    assert (len(units), done.returncode) == (2, 0)
    assert "sunledger" not in done.stderr
