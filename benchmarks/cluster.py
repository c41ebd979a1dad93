"""Two months of many rooftops, in stores of 200, on a Dask cluster of this machine."""

import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from benchmarks import rooftops
from benchmarks.measure import Measurement, measure

DAYS = 61


def first_build(roofs: list[Path], workspace: Path, store_count: int) -> Measurement:
    """Each store has a copy of the `roofs`. The memory is that of all processes together."""
    shutil.rmtree(workspace, ignore_errors=True)
    rooftops.write_roof_days(roofs, workspace / "first", range(DAYS))
    for number in range(store_count):
        for roof in (workspace / "first").iterdir():
            copy = shutil.copytree(roof, workspace / "plants" / f"{roof.name}_{number}")
            with (copy / "plant.yaml").open("a") as settings:
                settings.write(f"store: store_{number}\n")
    with _cluster() as address, _summed_memory() as sizes:
        found = measure("-m", "dagster_project", "run", "-w", workspace, "--scheduler", address)
    return found._replace(peak_gb=max(sizes) / 1e9)


@contextmanager
def _cluster() -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address, quiet = f"tcp://127.0.0.1:{port}", ["--no-dashboard", "--host=127.0.0.1"]
    commands = [
        ["scheduler", f"--port={port}", *quiet],
        [
            "worker",
            address,
            f"--nworkers={os.cpu_count()}",
            "--nthreads=1",
            "--memory-limit=0",
            *quiet,
        ],
    ]
    started = [
        subprocess.Popen([sys.executable, "-m", "dask", *one], stderr=subprocess.DEVNULL)
        for one in commands
    ]
    try:
        yield address
    finally:
        for process in reversed(started):
            process.terminate()
            process.wait()


@contextmanager
def _summed_memory() -> Iterator[list[int]]:
    """The bytes of all this process's descendants, second by second."""
    sizes, has_ended = [0], threading.Event()

    def watch() -> None:
        while not has_ended.is_set():
            with suppress(psutil.Error):
                children = psutil.Process().children(recursive=True)
                sizes.append(sum(one.memory_info().rss for one in children))
            time.sleep(1)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield sizes
    finally:
        has_ended.set()
