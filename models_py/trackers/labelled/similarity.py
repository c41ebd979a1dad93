"""How alike two curves are, for many days at once.

Each function takes two arrays of days by points. Where a measure is geometric, time runs from
0 to 1. Definitions are those of the `similaritymeasures` package, the first curve its `exp_data`.
"""

from collections.abc import Callable, Iterator

import numpy as np

from models_py.arrays import Floats

_PCM_OFFSETS = 200


def pearson(one: Floats, other: Floats) -> Floats:
    one, other = (curve - curve.mean(axis=-1, keepdims=True) for curve in (one, other))
    with np.errstate(invalid="ignore", divide="ignore"):
        return (one * other).sum(axis=-1) / np.sqrt((one**2).sum(axis=-1) * (other**2).sum(axis=-1))


def hausdorff(one: Floats, other: Floats) -> Floats:
    farthest, nearest = np.zeros(len(one)), np.full(other.T.shape, np.inf)
    for distances in _distances(one, other):
        farthest = np.maximum(farthest, distances.min(axis=0))
        nearest = np.minimum(nearest, distances)
    return np.maximum(farthest, nearest.max(axis=0))


def curve_length(one: Floats, other: Floats) -> Floats:
    """Distance between points at equal shares of arc length.

    It is relative to the size of the first curve's mean, so that error curves have one too.
    """
    time = _time(one)
    arcs = [
        _arc(time, curve / np.maximum(np.abs(curve).max(axis=1, keepdims=True), 1e-15))
        for curve in (one, other)
    ]
    own, others = (arc / arc[:, -1:] for arc in arcs)
    matched = np.array(list(map(np.interp, own, others, time + 1j * other)))
    across = np.log1p(np.abs(matched.real - time) / time.mean())
    up = np.log1p(np.abs(matched.imag - one) / np.abs(one.mean(axis=1, keepdims=True)))
    return np.sqrt((across**2 + up**2).sum(axis=1))


def pcm(one: Floats, other: Floats) -> Floats:
    """Partial curve mapping: the least mismatch as one curve slides along the other."""
    time, low, span = _time(one), one.min(axis=1, keepdims=True), np.ptp(one, axis=1, keepdims=True)
    one, other = (one - low) / span, (other - low) / span
    is_longer = _arc(time, one)[:, -1:] >= _arc(time, other)[:, -1:]
    long, short = np.where(is_longer, one, other), np.where(is_longer, other, one)
    long_arc, short_arc = _arc(time, long), _arc(time, short)
    slack = long_arc[:, -1] - short_arc[:, -1]
    long_arc, short_arc = long_arc / long_arc[:, -1:], short_arc / short_arc[:, -1:]
    segments = np.pad(long_arc[:, 1:], ((0, 0), (1, 1)))
    weights = (segments[:, :-1] + segments[:, 1:]) / 2
    steps, found = np.linspace(0, 1, _PCM_OFFSETS), np.full(len(one), np.nan)
    for day in np.flatnonzero(np.isfinite(slack)):
        offsets = slack[day] * steps
        # Every offset past the curve's end gives the same mismatch.
        places = long_arc[day, :, None] + offsets[: np.searchsorted(offsets, 1) + 1]
        across = np.interp(places, short_arc[day], time) - time[:, None]
        up = np.interp(places, short_arc[day], short[day]) - long[day, :, None]
        found[day] = (weights[day] @ np.sqrt(across**2 + up**2)).min()
    return found


MEASURES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "pearson": pearson,
    "mae": lambda one, other: np.abs(one - other).mean(axis=1),
    "mse": lambda one, other: ((one - other) ** 2).mean(axis=1),
    "rmse": lambda one, other: np.sqrt(((one - other) ** 2).mean(axis=1)),
    "area": lambda one, other: np.asarray(np.trapezoid(np.abs(one - other), _time(one), axis=1)),
    "hausdorff": hausdorff,
    "frechet": lambda one, other: _cheapest_path(one, other, np.maximum),
    "pcm": pcm,
    "curve_length": curve_length,
    "dtw": lambda one, other: _cheapest_path(one, other, np.add),
}


def _time(curves: Floats) -> Floats:
    return np.linspace(0, 1, curves.shape[1])


def _arc(time: Floats, curves: Floats) -> Floats:
    lengths = np.hypot(np.diff(time), np.diff(curves))
    return np.pad(lengths.cumsum(axis=1), ((0, 0), (1, 0)))


def _distances(one: Floats, other: Floats) -> Iterator[Floats]:
    """For each point of `one`, its distance to the points of `other`, as points by days."""
    time, others = _time(one), np.ascontiguousarray(other.T)
    for moment, values in zip(time, one.T, strict=True):
        yield np.sqrt((time[:, None] - moment) ** 2 + (others - values) ** 2)


def _cheapest_path(one: Floats, other: Floats, accumulate: np.ufunc) -> Floats:
    costs = np.full((other.shape[1] + 1, len(one)), np.inf)
    costs[0] = 0
    for distances in _distances(one, other):
        from_above = np.minimum(costs[:-1], costs[1:])
        costs[0] = np.inf
        for point, distance in enumerate(distances):
            costs[point + 1] = accumulate(distance, np.minimum(from_above[point], costs[point]))
    return costs[-1]
