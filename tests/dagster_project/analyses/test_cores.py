"""Work goes to other processes only where there is enough of it."""

import os
import time
from concurrent.futures import BrokenExecutor

import pytest

from dagster_project.analyses import cores


def square(number, seconds=0):
    time.sleep(seconds)
    return number**2, os.getpid()


def wait_for_workers():
    deadline = time.time() + 120
    while cores.each(lambda _: os.getpid(), range(2))[-1] == os.getpid():
        assert time.time() < deadline
        time.sleep(0.1)


@pytest.mark.parametrize(("count", "starting_s"), [(1, 0), (2, 1000)])
def test_one_core_or_little_work_starts_no_process(monkeypatch, count, starting_s):
    monkeypatch.setattr(cores, "STARTING_S", starting_s)
    with cores.shared_cores(count):
        assert cores.each(square, range(9), [0.01] * 9) == [(n**2, os.getpid()) for n in range(9)]


def test_results_come_back_in_order_and_after_a_worker_is_lost(monkeypatch):
    monkeypatch.setattr(cores, "STARTING_S", 0)
    with cores.shared_cores(2):
        wait_for_workers()
        squares, pids = zip(*cores.each(lambda n: (n**2, os.getpid()), range(20)), strict=True)
        assert list(squares) == [number**2 for number in range(20)]
        assert os.getpid() not in pids and len(set(pids)) <= 2
        with pytest.raises(BrokenExecutor):
            cores.each(os._exit, [1, 1])
        assert cores.each(abs, [-1, -2]) == [1, 2]
