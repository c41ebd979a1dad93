"""The statistics on arrays give what pandas gives."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from models_py import windows


def gappy(*shape):
    random = np.random.default_rng(1)
    # Rounded, so that there are ties.
    return np.where(random.random(shape) < 0.3, np.nan, random.normal(size=shape).round(1))


@pytest.mark.parametrize("count", [0, 3, 80])
@pytest.mark.parametrize(("length", "min_count"), [(1, 1), (5, 3), (14, 1), (121, 5)])
def test_moving_windows(count, length, min_count):
    values = gappy(count, 2)
    moving = pd.DataFrame(values).rolling(length, center=True, min_periods=min_count)
    for share in (0, 0.5, 0.9, 1):
        found = windows.rolling_quantile(values, length, share, min_count)
        assert_allclose(found, moving.quantile(share), atol=1e-12)
    found = windows.rolling_mean(values[:, 0], length, min_count)
    assert_allclose(found, moving.mean()[0], atol=1e-12)


def test_labels_with_few_values_or_none():
    values, labels = gappy(900), np.random.default_rng(2).integers(0, 400, 900)
    by_label = pd.Series(values).groupby(labels)
    for found, expected in (
        (windows.label_quantiles(values, labels, 410, 0.8), by_label.quantile(0.8)),
        (windows.label_means(values, labels, 410), by_label.mean()),
    ):
        assert_allclose(found, expected.reindex(range(410)), atol=1e-12)
