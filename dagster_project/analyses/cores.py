"""Using every core: for the fits of many plants, or of one plant's many devices.

Only this process can open the store. So each group of plants reads and writes in a thread here, and
hands its arithmetic to worker processes.
"""

import gc
import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar

import loky
from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")
# Fewer plants are done before the workers would have started.
MIN_PLANTS_TOGETHER = 6
# While one group waits for the store, another keeps its core busy.
_GROUPS_PER_CORE = 2
# Each worker holds its own copy of the libraries, some 250 MB.
_MAX_WORKERS = 8
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# On Linux, memory for an array would otherwise go back to the system and be asked for anew.
_KEEP_MEMORY = dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(32 << 20))
_thread = threading.local()
_started: list[loky.ProcessPoolExecutor] = []
_starting = threading.Lock()


def core_count() -> int:
    """A worker of a Dask cluster may not start processes."""
    if multiprocessing.current_process().daemon:
        return 1
    return min(int(loky.cpu_count()), _MAX_WORKERS)


def plants_together(
    update: Callable[[Sequence[Item]], list[Result]], groups: Sequence[Sequence[Item]]
) -> list[Result]:
    """The result for each plant of each group. `update` may run in several threads at once."""
    if sum(map(len, groups)) < MIN_PLANTS_TOGETHER or core_count() == 1:
        return [result for group in groups for result in update(group)]
    threads = ThreadPoolExecutor(
        _GROUPS_PER_CORE * core_count(), initializer=setattr, initargs=(_thread, "is_one", True)
    )
    try:
        return [result for results in threads.map(update, groups) for result in results]
    finally:
        threads.shutdown(cancel_futures=True)


def apart(
    function: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Result:
    """Call a function that needs no store: in a worker, if other plants are waiting."""
    if hasattr(_thread, "is_one"):
        with _workers() as pool:
            return pool.submit(function, *args, **kwargs).result()
    return function(*args, **kwargs)


def each(function: Callable[..., Result], *arguments: Sequence[Any]) -> list[Result]:
    """As `map`, with one item of each argument for each plant of a group, and `apart`."""
    if hasattr(_thread, "is_one"):
        with _workers() as pool:
            size = -(-len(arguments[0]) // (2 * core_count()))
            return list(pool.map(function, *arguments, chunksize=size))
    return list(map(function, *arguments))


def side_by_side(
    function: Callable[[list[Item]], list[Result]], items: list[Item], *, is_long: bool
) -> list[Result]:
    """`function(items)`, in parts on every core if it `is_long` beside starting the workers."""
    if not is_long or core_count() == 1:
        return apart(function, items)
    size = -(-len(items) // (3 * core_count()))
    parts = (items[first : first + size] for first in range(0, len(items), size))
    with _workers() as pool:
        return [result for part in pool.map(function, parts) for result in part]


def warm_up(function: Callable[..., object]) -> None:
    """Have the workers start and import this function's libraries, while its input is read."""
    if core_count() > 1:
        with _workers() as pool:
            for _ in range(core_count()):
                pool.submit(callable, function)


@contextmanager
def shared_cores() -> Iterator[None]:
    """Stops the workers that were started within.

    Matrices get one thread here as in a worker, or a result's last digits would tell which it was.
    """
    try:
        with threadpool_limits(1, user_api="blas"):
            yield
    finally:
        with _starting:
            while _started:
                _started.pop().shutdown(kill_workers=True)


@contextmanager
def _workers() -> Iterator[Executor]:
    with _starting:
        if not _started:
            parent = os.getpid(), gc.get_threshold()
            _started.append(
                loky.ProcessPoolExecutor(
                    core_count(),
                    env=_ONE_THREAD | _KEEP_MEMORY,
                    initializer=_follow,
                    initargs=parent,
                )
            )
        pool = _started[0]
    try:
        yield pool
    except BrokenExecutor:
        # A worker that ran out of memory must not fail the plants that come later.
        with _starting:
            _started[:] = [one for one in _started if one is not pool]
        raise


def _follow(parent: int, thresholds: tuple[int, ...]) -> None:
    """End this worker if its run is killed."""
    gc.set_threshold(*thresholds)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    if os.getppid() == parent:
        threading.Thread(target=watch, daemon=True).start()
