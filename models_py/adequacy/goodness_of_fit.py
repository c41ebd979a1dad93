"""Tests of a fitted distribution, and of pooling the years."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from models_py.adequacy.distributions import Distribution
from models_py.arrays import Floats, Ints

# With fewer days expected in a class, the statistic does not follow the chi-square distribution.
_MIN_EXPECTED = 5


class ChiSquare(NamedTuple):
    statistic: float
    degrees_of_freedom: int
    p_value: float


def chi_square(distribution: Distribution, lit: Floats, *, is_fitted: bool = True) -> ChiSquare:
    """Pearson's test on the days with irradiance, in about 2 n^0.4 classes of equal chance.

    `is_fitted` says that the distribution was fitted to these days, which takes its parameters off
    the degrees of freedom. With none left, the result is NaN.
    """
    classes = min(math.ceil(2 * len(lit) ** 0.4), len(lit) // _MIN_EXPECTED)
    freedom = classes - 1 - (distribution.parameter_count if is_fitted else 0)
    if freedom < 1:
        return ChiSquare(math.nan, 0, math.nan)
    places = np.minimum((distribution.cdf(lit) * classes).astype(int), classes - 1)
    expected = len(lit) / classes
    statistic = float(((np.bincount(places, minlength=classes) - expected) ** 2).sum() / expected)
    return ChiSquare(statistic, freedom, float(special.chdtrc(freedom, statistic)))


def full_years(years: Ints, min_samples: int) -> Ints:
    """The years that have so many days, oldest first."""
    distinct, counts = np.unique(years, return_counts=True)
    return distinct[counts >= min_samples]


def pooling_p_value(ghi: Floats, years: Ints, min_samples: int) -> float:
    """Kruskal-Wallis across the years with `min_samples` days. Small where they differ."""
    groups = [ghi[years == year] for year in full_years(years, min_samples)]
    if len(groups) < 2 or not np.ptp(np.concatenate(groups)):
        return math.nan
    return float(stats.kruskal(*groups).pvalue)
