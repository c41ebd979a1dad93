"""Statistics over a moving window or by label, on arrays in which NaN is unknown."""

import datetime as dt
from typing import Any

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints, divide, known, only
from models_py.compiled import compiled

# Lengths of windows, in days.
WEEK, MONTH, SEASON, YEAR = 7, 31, 91, 365


def open_month(last: dt.date | np.datetime64) -> Any:
    """The first month that is not over by the `last` day. All that is learned changes with it."""
    return (np.array([last], "datetime64[D]") + 1).astype("datetime64[M]")[0]


def settled(values: Floats, dates: pd.DatetimeIndex, last: pd.Timestamp | None = None) -> Floats:
    """The values, by date on the first axis, without the latest whole month and the days since.

    What is learned from them changes once a month, so a new day moves no figure of an old one. A
    series that has not seen the seasons before then is left whole.
    """
    if len(dates) < SEASON:
        return values
    is_seen, days = ~np.isnan(values).reshape(len(dates), -1).all(axis=1), dates.to_numpy()
    is_old = days < open_month(last or days[-1]) - 1
    old = days[is_seen & is_old]
    if len(old) < SEASON or old[-1] - old[0] < np.timedelta64(YEAR - 2 * MONTH, "D"):
        return values
    return only(values.T, is_old).T


def in_whole_months(dates: pd.DatetimeIndex) -> Flags:
    """The dates of the months that are over."""
    days = dates.to_numpy("datetime64[D]")
    return np.asarray(days < open_month(days.max()))


def rolling_quantile(values: Floats, length: int, share: float = 0.5, min_count: int = 1) -> Floats:
    """Over the `length` rows around each row. An even window has one more before than after."""
    columns = np.atleast_2d(only(values, np.isfinite(values)).T).astype(float)
    found = _rolling_quantiles(columns, int(length), float(share), max(int(min_count), 1))
    return np.asarray(found.T.reshape(np.shape(values)))


@compiled
def _rolling_quantiles(series: Floats, length: int, share: float, min_count: int) -> Floats:
    """The window's values are kept in order, as one leaves it and the next enters."""
    found, ordered, ahead = np.full(series.shape, np.nan), np.empty(length), (length - 1) // 2
    for row, values in enumerate(series):
        count = 0
        for new in range(len(values) + ahead):
            if new >= length and not np.isnan(values[new - length]):
                count -= 1
                for at in range(np.searchsorted(ordered[:count], values[new - length]), count):
                    ordered[at] = ordered[at + 1]
            if new < len(values) and not np.isnan(values[new]):
                at, count = count, count + 1
                while at and ordered[at - 1] > values[new]:
                    ordered[at], at = ordered[at - 1], at - 1
                ordered[at] = values[new]
            if new >= ahead and count >= min_count:
                place = share * (count - 1)
                low, high = ordered[int(place)], ordered[int(np.ceil(place))]
                found[row, new - ahead] = low + (high - low) * (place % 1)
    return found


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


def over_label(values: Floats, labels: Ints, ufunc: np.ufunc = np.add) -> Floats:
    """For each row, the sum, or another reduction, over all rows that have its label."""
    order = np.argsort(labels, kind="stable")
    found, firsts = np.unique(labels[order], return_index=True)
    return np.asarray(ufunc.reduceat(values[order], firsts)[np.searchsorted(found, labels)])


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
