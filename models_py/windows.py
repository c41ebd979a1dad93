"""Statistics over a moving window or by label, on arrays in which NaN is unknown."""

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints, divide, known, only

# Lengths of windows, in days.
WEEK, MONTH, SEASON, YEAR = 7, 31, 91, 365


def rolling_quantile(values: Floats, length: int, share: float = 0.5, min_count: int = 1) -> Floats:
    """Over the `length` rows around each row. An even window has one more before than after."""
    window = pd.DataFrame(values).rolling(length, min(max(min_count, 1), length), center=True)
    found = window.quantile(share).to_numpy(float, copy=True).reshape(np.shape(values))
    return found if min_count <= length else found * np.nan


def known_median(values: Floats, count: int) -> Floats:
    """For each known value of a series, the median of the `count` known ones around it."""
    found, is_known = np.full(len(values), np.nan), ~np.isnan(values)
    found[is_known] = rolling_quantile(values[is_known], count)
    return found


def rolling_sum(values: Floats, length: int) -> Floats:
    """Over the same window of one series. Unknown values count as zero."""
    sums = np.convolve(known(values, 0), np.ones(length)) if len(values) else values
    return np.asarray(sums[(length - 1) // 2 :][: len(values)], dtype=float)


def rolling_mean(values: Floats, length: int, min_count: int = 1) -> Floats:
    counts = rolling_sum(1.0 * ~np.isnan(values), length)
    return only(divide(rolling_sum(values, length), counts), counts >= min_count)


def label_sums(values: Floats, labels: Ints, count: int = 0) -> Floats:
    """For each label from 0 on, of which there are at least `count`."""
    return np.bincount(labels, known(values, 0), count).astype(float)


def label_means(values: Floats, labels: Ints, count: int = 0) -> Floats:
    return divide(
        label_sums(values, labels, count), label_sums(1.0 * ~np.isnan(values), labels, count)
    )


def label_quantiles(values: Floats, labels: Ints, count: int = 0, share: float = 0.5) -> Floats:
    found = np.full(max(count, labels.max(initial=-1) + 1), np.nan)
    values, labels = values[~np.isnan(values)], labels[~np.isnan(values)]
    order = np.argsort(values)
    # NumPy sorts short integers in one pass.
    short = labels[order].astype(np.min_scalar_type(len(found)))
    ordered, sizes = values[order[np.argsort(short, kind="stable")]], np.bincount(labels)
    present = np.flatnonzero(sizes)
    first, place = (np.cumsum(sizes) - sizes)[present], share * (sizes[present] - 1)
    low, high = ordered[first + place.astype(int)], ordered[first + np.ceil(place).astype(int)]
    found[present] = low + (high - low) * (place % 1)
    return found
