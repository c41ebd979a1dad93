from itertools import permutations

import numpy as np
import pytest

from models_py.strings.route import short_route


def length(latitude, longitude, order):
    return np.hypot(np.diff(latitude[list(order)]), np.diff(longitude[list(order)])).sum()


@pytest.mark.parametrize("seed", range(5))
def test_the_route_is_near_the_shortest_of_all(seed):
    places = np.random.default_rng(seed).uniform(0, 0.01, (2, 7))
    order = short_route(*places)
    assert sorted(order) == list(range(7))
    assert length(*places, order) <= 1.05 * min(length(*places, p) for p in permutations(range(7)))


def test_a_row_is_walked_from_end_to_end():
    longitude = np.array([3, 0, 4, 1, 1, 2]) / 1000
    assert np.ptp(np.sign(np.diff(longitude[short_route(0 * longitude, longitude)]))) <= 1
    assert short_route(np.array([]), np.array([])).size == 0
