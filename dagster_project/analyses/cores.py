"""The one way to use every core: `each`.

Only this process can open the store, so it reads and writes, and hands the arithmetic to workers.
"""

import importlib
import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from typing import Any, TypeVar

import loky
from threadpoolctl import threadpool_limits

Result = TypeVar("Result")
# Starting the workers takes about this long, so a run first does as much by itself.
STARTING_S = 2.0
# The least that the analyses of a plant take.
_PLANT_S = 0.05
# Each worker holds its own copy of the libraries, some 250 MB.
_MAX_WORKERS = 8
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# loky would take a large plant's arrays for a leak, and start the worker again.
_WORKER_SETTINGS = _ONE_THREAD | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e12"}


def core_count() -> int:
    """The budget of a run. A worker of a Dask cluster may not start processes."""
    if multiprocessing.current_process().daemon:
        return 1
    return min(int(loky.cpu_count()), _MAX_WORKERS)


def each(function: Callable[..., Result], *arguments: Iterable[Any]) -> list[Result]:
    """As `map`, on every core once that pays. `function` must not use the store."""
    calls, results = list(zip(*arguments, strict=True)), list[Result]()
    while len(results) < len(calls):
        if len(calls) - len(results) > 1 and _workers.are_ready():
            return results + _workers.map(function, calls[len(results) :])
        started = time.perf_counter()
        results.append(function(*calls[len(results)]))
        if len(calls) > 1:
            _workers.note(time.perf_counter() - started)
    return results


@contextmanager
def shared_cores(count: int, plant_count: int = 0) -> Iterator[None]:
    """Lets `each` use this many cores within. For many plants, the workers start at once.

    Matrices get one thread here as in a worker, or a result's last digits would tell which it was.
    """
    _workers.count = count
    _workers.note(plant_count * _PLANT_S)
    try:
        with threadpool_limits(1, user_api="blas"):
            yield
    finally:
        _workers.stop()
        _workers.count = 1


class _Workers:
    def __init__(self) -> None:
        self.count, self._alone_s = 1, 0.0
        self._pool: loky.ProcessPoolExecutor | None = None
        self._imports: list[Future[None]] = []

    def note(self, seconds: float) -> None:
        """Count time that workers could have shared, and start them once it is enough."""
        self._alone_s += seconds
        if not self._pool and self.count > 1 and self._alone_s >= STARTING_S:
            self._pool = loky.ProcessPoolExecutor(
                self.count, env=_WORKER_SETTINGS, initializer=_follow, initargs=(os.getpid(),)
            )
            self._imports = [self._pool.submit(_import_analyses) for _ in range(self.count)]

    def are_ready(self) -> bool:
        return any(one.done() for one in self._imports)

    def map(self, function: Callable[..., Result], calls: list[tuple[Any, ...]]) -> list[Result]:
        assert self._pool
        size = -(-len(calls) // (3 * self.count))
        try:
            return list(self._pool.map(function, *zip(*calls, strict=True), chunksize=size))
        except BrokenExecutor:
            # A worker that ran out of memory must not fail the plants that come later.
            self.stop()
            raise

    def stop(self) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=True)
        self._pool, self._imports, self._alone_s = None, [], 0.0


_workers = _Workers()


def _import_analyses() -> None:
    importlib.import_module("dagster_project.analyses.registry")


def _follow(parent: int) -> None:
    """End this worker if its run is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    if os.getppid() == parent:
        threading.Thread(target=watch, daemon=True).start()
