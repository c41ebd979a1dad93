"""Only a long record is spread over threads."""

import threading

import pytest

from models_py.threads import MIN_DAYS, each_device


@pytest.mark.parametrize("day_count", [MIN_DAYS - 1, MIN_DAYS])
def test_results_come_in_the_order_of_the_devices(day_count):
    found = each_device(lambda one: (one**2, threading.get_ident()), range(30), day_count)
    assert [square for square, _ in found] == [one**2 for one in range(30)]
    is_here = {thread for _, thread in found} == {threading.get_ident()}
    assert is_here == (day_count < MIN_DAYS)
