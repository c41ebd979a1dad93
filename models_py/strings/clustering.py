"""K-means, on currents and on positions."""

from contextlib import suppress

import numpy as np
from scipy.cluster.vq import ClusterError, kmeans2

from models_py.arrays import Floats, Ints


def kmeans_1d(values: Floats, groups: int) -> Ints:
    """The k-means optimum of each row (or of one vector), as labels that rise with the values.

    NaN gets -1. The highest group is always `groups - 1`; a row with fewer distinct values than
    groups leaves the lowest labels unused. In one dimension the groups are runs of the sorted
    values, so dynamic programming finds the exact optimum. `values` may have any unit.
    """
    if groups < 1:
        raise ValueError(f"groups must be 1 or more, not {groups}")
    rows = np.atleast_2d(np.asarray(values, dtype=float))
    if not rows.size:
        return np.empty(np.shape(values), dtype=np.int64)
    order = np.argsort(rows, axis=1)
    ordered = np.take_along_axis(rows, order, axis=1)
    count, size = np.isfinite(ordered).sum(axis=1), rows.shape[1]
    sums = np.pad(np.nancumsum(ordered - ordered[:, :1], axis=1), ((0, 0), (1, 0)))
    edges, each_row = np.arange(size + 1), np.arange(len(rows))
    # Equal values stay together.
    may_start = np.pad(np.diff(ordered, axis=1) > 0, ((0, 0), (1, 1)))
    may_start[:, 0] = True

    def extend(score: Floats, ends: Ints | int) -> tuple[Floats, Ints]:
        """Best score and start of one more group. Least inertia is most sum² / length."""
        length, total = np.subtract.outer(ends, edges), sums[each_row, ends][:, None] - sums
        trials = score + total**2 / np.maximum(length, 1)
        trials[~(may_start & ((length > 0) | (edges == 0)))] = -np.inf
        return trials.max(axis=1), trials.argmax(axis=1)

    score, starts = sums**2 / np.maximum(edges, 1), []
    for _ in range(groups - 2):
        score, start = np.transpose([extend(score, end) for end in edges], (1, 2, 0))
        starts.append(start.astype(int))

    ranked = np.zeros(rows.shape, dtype=np.int64)
    if groups > 1:
        cut = extend(score, count)[1]
        ranked += edges[:-1] >= cut[:, None]
        for start in reversed(starts):
            cut = start[each_row, cut]
            ranked += edges[:-1] >= cut[:, None]
    labels = np.empty_like(ranked)
    np.put_along_axis(labels, order, ranked, axis=1)
    return np.where(np.isnan(rows), -1, labels).reshape(np.shape(values))


def kmeans_positions(points: Floats, groups: int, *, seed: int = 0, restarts: int = 30) -> Ints:
    """Labels from 0 for points in metres: the best of several k-means++ runs.

    The order of the points does not matter. Equal points share a label, so there may be fewer
    groups than asked for. `points` has a row for each, `groups` is k, and `restarts` the number of
    runs. `seed` fixes the random numbers.
    """
    places, place, copies = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    if len(places) <= groups:
        return place.astype(np.int64)
    ordered, random = np.repeat(places, copies, axis=0), np.random.default_rng(seed)
    least, best = np.inf, np.zeros(len(ordered), dtype=np.int64)
    for _ in range(restarts):
        # A run that empties a group is simply not the best.
        with suppress(ClusterError):
            centres, labels = kmeans2(ordered, groups, 30, minit="++", missing="raise", rng=random)
            inertia = ((ordered - centres[labels]) ** 2).sum()
            if inertia < least:
                least, best = inertia, labels.astype(np.int64)
    return best[np.cumsum(copies) - 1][place]
