"""Work goes to other processes only where there is enough of it."""

import os
from concurrent.futures import BrokenExecutor

import pytest

from dagster_project.analyses import cores


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(cores, "core_count", lambda: 2)
    with cores.shared_cores():
        yield


@pytest.mark.parametrize("is_long", [False, True])
def test_parts_come_back_in_order(is_long):
    def squares(numbers):
        return [(number**2, os.getpid()) for number in numbers]

    found = cores.side_by_side(squares, list(range(20)), is_long=is_long)
    assert [square for square, _ in found] == [number**2 for number in range(20)]
    assert (os.getpid() in {pid for _, pid in found}) != is_long


@pytest.mark.parametrize("count", [cores.MIN_PLANTS_TOGETHER - 1, 3 * cores.MIN_PLANTS_TOGETHER])
def test_many_plants_share_the_workers(count):
    def update(plants):
        return cores.each(lambda plant: (plant, os.getpid()), plants)

    found = cores.plants_together(update, [range(2), range(2, count)])
    assert [plant for plant, _ in found] == list(range(count))
    pids = {pid for _, pid in found}
    assert len(pids) <= 2 and (pids == {os.getpid()}) == (count < cores.MIN_PLANTS_TOGETHER)


def test_work_goes_on_after_a_worker_is_lost():
    with pytest.raises(BrokenExecutor):
        cores.side_by_side(lambda _: os._exit(1), [1], is_long=True)
    assert cores.side_by_side(sorted, [1], is_long=True) == [1]
