from itertools import combinations

import numpy as np
import pytest
from sklearn.cluster import KMeans

from models_py.strings.kmeans_method import kmeans_1d
from models_py.strings.layout import kmeans_positions


def inertia(values, labels):
    return sum(
        ((values[labels == n] - values[labels == n].mean(axis=0)) ** 2).sum() for n in set(labels)
    )


@pytest.mark.parametrize("groups", [1, 2, 3, 5])
def test_one_dimension_is_never_worse_than_scikit_learn(groups):
    rows = np.random.default_rng(groups).normal(9, 1, (4, 60))
    rows[1, ::3] = np.nan
    for row, labels in zip(rows, kmeans_1d(rows, groups), strict=True):
        known = ~np.isnan(row)
        theirs = KMeans(groups, n_init=5, random_state=0).fit(row[known, None])
        assert inertia(row[known], labels[known]) <= theirs.inertia_ + 1e-9
        assert (labels[~known] == -1).all()
        assert (np.diff(labels[known][np.argsort(row[known])]) >= 0).all()


@pytest.mark.parametrize("seed", range(10))
def test_one_dimension_matches_trying_every_cut(seed):
    values = np.sort(np.random.default_rng(seed).integers(0, 12, 10)).astype(float)
    least = min(
        inertia(values, np.searchsorted(cuts, np.arange(10), side="right"))
        for cuts in combinations(range(1, 10), 3)
    )
    assert inertia(values, kmeans_1d(values, 4)) == pytest.approx(least)


@pytest.mark.parametrize(
    ("values", "groups", "labels"),
    [([5, 5, 5], 2, [1, 1, 1]), ([7, 0, 7], 3, [2, 1, 2]), ([np.nan], 2, [-1]), ([], 2, [])],
)
def test_too_few_distinct_values_fill_the_highest_groups(values, groups, labels):
    assert kmeans_1d(np.array(values, dtype=float), groups).tolist() == labels


def test_positions_cluster_as_well_as_scikit_learn_in_any_order():
    points = np.repeat(np.random.default_rng(0).uniform(0, 2000, (36, 2)), 5, axis=0)
    labels = kmeans_positions(points, 4)
    assert (
        inertia(points, labels) <= KMeans(4, n_init=10, random_state=0).fit(points).inertia_ + 1e-3
    )
    assert (kmeans_positions(points[::-1], 4)[::-1] == labels).all()
    assert len(set(kmeans_positions(points, 50))) == 36
