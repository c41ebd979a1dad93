"""Array types shared by the science modules."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
# A table by column name, where a frame would take longer than the arithmetic.
Columns = dict[str, np.ndarray]


def columns_of(table: pd.DataFrame | Columns) -> Columns:
    return {name: np.asarray(values) for name, values in table.items()}


def rows_of(columns: Columns, rows: np.ndarray | slice) -> Columns:
    return {name: values[rows] for name, values in columns.items()}


def quantile(values: Floats, share: float, axis: int = -1) -> Floats:
    """As `np.nanquantile`, but many times faster on short rows, and silent on empty ones."""
    ordered = np.sort(values if axis == -1 else np.moveaxis(values, axis, -1))
    *shape, length = ordered.shape
    if not length:
        return np.full(shape, np.nan)
    if not shape:
        # Most calls are for one series, on which each array operation below takes longer than this.
        at = share * max(int(ordered.searchsorted(np.nan)) - 1, 0)
        below, above = float(ordered[int(at)]), float(ordered[math.ceil(at)])
        return np.asarray(below + (above - below) * (at % 1))
    place = share * np.maximum(length - 1 - np.isnan(ordered).sum(axis=-1), 0)
    first, flat = np.arange(0, ordered.size, length).reshape(shape), ordered.ravel()
    low, high = flat[first + place.astype(int)], flat[first + np.ceil(place).astype(int)]
    return np.asarray(low + (high - low) * (place % 1))


def median(values: Floats, axis: int = -1) -> Floats:
    return quantile(values, 0.5, axis)


def upper(values: Floats, axis: int = -1) -> Floats:
    """The level of the better values: one standard deviation up, if they are normal."""
    return quantile(values, 0.84, axis)


def highest(values: Floats, axis: int = -1) -> Floats:
    """The largest value, at least zero, with the axis kept."""
    return np.asarray(np.fmax.reduce(values, axis=axis, keepdims=True, initial=0))


def spread(errors: Floats) -> float:
    """The standard deviation of errors around zero, which a few large ones do not move."""
    return 1.4826 * float(median(np.abs(errors).ravel()))


def divide(part: Floats, whole: Floats, otherwise: float = np.nan) -> Floats:
    """`part / whole` where `whole` is positive and `part` is known, else `otherwise`."""
    if math.isnan(otherwise):
        return np.asarray(
            np.divide(part, np.where(np.greater(whole, 0), whole, np.nan), dtype=float)
        )
    is_defined = np.greater(whole, 0) & ~np.isnan(part)
    return np.divide(part, whole, out=np.full(is_defined.shape, otherwise, float), where=is_defined)


def only(values: Floats, is_kept: Flags) -> Floats:
    """The values, with NaN where they are not kept."""
    return np.where(is_kept, values, np.nan)


def known(values: Floats, otherwise: Floats | float) -> Floats:
    """The values, with `otherwise` in place of NaN."""
    return np.where(np.isnan(values), otherwise, values)


def last_known(values: Floats, reach: float = np.inf) -> Floats:
    """The values, with each NaN replaced by the last known value at most `reach` places before."""
    at = np.arange(len(values))
    source = np.maximum.accumulate(np.where(np.isnan(values), 0, at))
    return only(values[source], at - source <= reach)


def next_known(values: Floats, reach: float = np.inf) -> Floats:
    return last_known(values[::-1], reach)[::-1]


def stretches(labels: Floats | Ints | Flags) -> list[Ints]:
    """The indices of each run of equal labels."""
    cuts = np.flatnonzero(labels[1:] != labels[:-1]) + 1
    return np.split(np.arange(len(labels)), cuts) if len(labels) else []


def runs(is_set: Flags) -> list[tuple[int, int]]:
    """The first index of each run of set flags, and the index after its last."""
    return [(int(own[0]), int(own[-1]) + 1) for own in stretches(is_set) if is_set[own[0]]]


def interval_means(
    start_s: Floats, length_s: Floats, values: Floats, new_start_s: Floats, new_length_s: float
) -> Floats:
    """Means over other intervals, of values that hold through theirs; NaN where mostly unknown."""
    if not len(start_s):
        return np.full(len(new_start_s), np.nan)
    edges = np.c_[start_s, start_s + length_s].ravel()

    def summed(amounts: Floats) -> Floats:
        after = np.cumsum(amounts)
        total = np.c_[after - amounts, after].ravel()
        return np.interp(new_start_s + new_length_s, edges, total) - np.interp(
            new_start_s, edges, total
        )

    seen = summed(length_s)
    return only(divide(summed(values * length_s), seen), seen > new_length_s / 2)


def interpolated(values: Floats) -> Floats:
    """The values, with straight lines through the gaps and level ones beyond the ends."""
    seen = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), seen, values[seen]) if len(seen) else values
