"""A short way through a set of places."""

import numpy as np
from scipy.spatial.distance import cdist

from models_py.arrays import Floats, Ints


def short_route(latitude: Floats, longitude: Floats) -> Ints:
    """An order in which to visit places of one plant, from any of them and without returning.

    Nearest neighbours give a first way, and 2-opt then reverses stretches while that shortens it.
    """
    if len(latitude) < 3:
        return np.arange(len(latitude))
    places = np.column_stack([latitude, longitude * np.cos(np.radians(np.mean(latitude)))])
    # A further place at no distance from any other turns the open way into a round trip.
    distance = np.pad(cdist(places, places), (0, 1))
    outside = len(places)
    way = np.array([outside, *_nearest_first(distance[:-1, :-1]), outside])
    is_shorter = True
    while is_shorter:
        is_shorter = False
        for first in range(1, len(way) - 2):
            before, lasts, afters = way[first - 1], way[first:-1], way[first + 1 :]
            kept = distance[before, way[first]] + distance[lasts, afters]
            gain = kept - distance[before, lasts] - distance[way[first], afters]
            if gain.max() > 1e-12:
                end = first + int(gain.argmax()) + 1
                way[first:end] = way[first:end][::-1]
                is_shorter = True
    return way[1:-1]


def _nearest_first(distance: Floats) -> list[int]:
    way = [int(distance.sum(axis=1).argmax())]
    left = distance.copy()
    for _ in range(len(distance) - 1):
        left[:, way[-1]] = np.inf
        way.append(int(left[way[-1]].argmin()))
    return way
