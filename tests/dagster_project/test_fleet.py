"""Several stores give the warehouse of one, built here or on a Dask cluster on loopback."""

import shutil
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from dagster_project.assets import fleet
from dagster_project.errors import SettingsError
from dagster_project.run import run_pipeline
from dagster_project.workspace import Workspace
from tests.workspaces import add_plant, assert_same_marts, snapshot, sunny

pytestmark = pytest.mark.system

PLANTS = {"north": 50, "south": 30}


def plants(folder, **stores):
    workspace = Workspace.at(folder)
    for name, latitude in PLANTS.items():
        frame = sunny(days=3, latitude=latitude)
        add_plant(workspace, name, frame, latitude=latitude, store=stores.get(name, "main"))
    return workspace


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@pytest.fixture(scope="module")
def single(tmp_path_factory):
    workspace = plants(tmp_path_factory.mktemp("single"))
    run_pipeline(workspace)
    return workspace


def apart(single, folder):
    # Spares each process the parsing of the dbt project.
    shutil.copytree(single.scratch, folder / ".sunledger")
    return plants(folder, north="first", south="second")


@pytest.fixture
def cluster(tmp_path):
    pytest.importorskip("dagster_dask")
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    worker = ["worker", address, "--nthreads=1", "--no-nanny", *local]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *command], cwd=tmp_path)
        for command in (["scheduler", f"--port={port}", *local], worker, worker)
    ]
    yield address, processes[1:]
    for process in processes:
        process.kill()
        process.wait()


def test_stores_build_in_processes_of_their_own(single, tmp_path):
    workspace = apart(single, tmp_path)
    run_pipeline(workspace)
    assert workspace.store_names() == ["first", "second"]
    assert "Building plant_daily" in (workspace.scratch / "run-second.log").read_text()
    assert (
        "Building plant_daily"
        not in (workspace.scratch / "run.log").read_text().split("Starting")[-1]
    )
    assert_same_marts(snapshot(workspace), snapshot(single))


def builder(workspace, workers):
    """The worker that is in the middle of a store, once there is one."""
    import psutil

    for _ in range(1200):
        for worker in workers:
            for file in psutil.Process(worker.pid).open_files():
                name = Path(file.path).name
                if name.startswith("run-") and "int_gaps" in (workspace.scratch / name).read_text():
                    return worker
        time.sleep(0.1)
    raise TimeoutError


def test_a_cluster_finishes_although_a_worker_is_killed(single, cluster, tmp_path):
    address, workers = cluster
    from distributed import Client

    with Client(address, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
    workspace = apart(single, tmp_path / "workspace")
    with ThreadPoolExecutor(1) as pool:
        killed = pool.submit(lambda: builder(workspace, workers).kill())
        assert not run_pipeline(workspace, scheduler=address).failures
        killed.result()
    assert sorted(worker.poll() or 0 for worker in workers) == [-9, 0]
    assert_same_marts(snapshot(workspace), snapshot(single))


def test_a_scheduler_that_does_not_answer_is_wrong_usage(tmp_path, monkeypatch):
    pytest.importorskip("dagster_dask")
    monkeypatch.setattr(fleet, "_CLUSTER_WAIT_S", 1)
    workspace = plants(tmp_path)
    with pytest.raises(SettingsError, match="No Dask worker answers"):
        run_pipeline(workspace, scheduler=f"tcp://127.0.0.1:{free_port()}")
    assert not workspace.store_names()
