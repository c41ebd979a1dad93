"""Learning how the healthy plant departs from the model, without learning a fault as normal.

Shade, a skyline, the far side of bifacial modules and a sensor that is not level all bend the
curve by the position of the sun, and a stuck share would absorb them.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from models_py.arrays import Flags, Floats
from models_py.trackers.accounts import DayFits, Normal
from models_py.trackers.curves import Curves
from models_py.trackers.evidence import Doubt, capacity_misfits, screen
from models_py.trackers.options import TrackerOptions

_ROUNDS = 4
# Knots across the sky from east to west and from south to north, up from the horizon, and in
# the strength of the light.
_KNOTS = (13, 9, 9, 6)
# Penalties on bends between neighbouring knots, and on any departure, in points' worth of data.
_STIFFNESS, _SHRINKAGE = 0.5, 0.02
# More days than this add nothing to what is learned.
_MOST_DAYS = 600
_LEVEL_WINDOW = "31D"
_LEAST_NOISE = 0.003
# Until something is learned, a real array is taken to mimic this share of stuck trackers.
_UNLEARNED = Doubt(inflation=2.0, share=0.08)


def learn_normal(
    curves: Curves, least_share: float, options: TrackerOptions
) -> tuple[Normal, Doubt]:
    """The plant's normal, and the doubt that is left; the bare model if no day is healthy."""
    noise = np.hypot(0.015, 0.08 * curves.flicker * curves.tracking)
    normal = Normal(np.ones(curves.tracking.shape), noise, np.full(len(curves.day), np.nan))
    raw = screen(curves, normal, least_share, _UNLEARNED, options)
    is_telling = (raw["share_error"] < 0.1).to_numpy()
    is_stuck = _plainly_stuck(raw, options)
    is_open = is_telling & ~is_stuck
    rivals = raw[["stuck_misfit", "shade_misfit"]].min(axis=1).to_numpy()
    is_open &= options.plain_failure_ratio * capacity_misfits(curves, normal) > rivals
    if is_open.sum() < max(options.min_normal_days, 0.15 * is_telling.sum()):
        return normal, _UNLEARNED
    # Start from the days that look least stuck, and admit others as the normal explains them.
    seed = max(options.min_normal_days, round(0.3 * is_open.sum()))
    is_healthy = (
        is_open & (raw["free_share"].where(is_open).rank(method="first") <= seed).to_numpy()
    )
    design, doubt = _design(curves), Doubt(2.0, 0.02)
    for _ in range(_ROUNDS):
        normal = _fitted(curves, normal, design, is_healthy)
        seen = screen(curves, normal, least_share, doubt, options)
        # A part of one tracker is no failure, but neither is it normal.
        looks_well = (seen["mean_odds"] < -options.working_odds) & (
            seen["free_share"] < 0.5 * min(least_share, 0.3) + 2 * seen["share_error"]
        )
        found = is_open & looks_well.to_numpy()
        if found.sum() >= options.min_normal_days:
            is_healthy = found
        typical = seen["departure"][is_healthy]
        # The upper quartile of a normal variable's size is 1.15 standard deviations.
        doubt = Doubt(max(1.0, (typical.quantile(0.75) / 1.15) ** 2), options.least_share_error)
    levels = seen["tracking_level"].where(is_healthy).set_axis(pd.to_datetime(curves.day, unit="D"))
    return replace(
        normal, level=levels.rolling(_LEVEL_WINDOW, center=True).median().to_numpy()
    ), doubt


def _plainly_stuck(raw: pd.DataFrame, options: TrackerOptions) -> Flags:
    """Days that the bare model explains so well by stuck trackers that they are never normal."""
    beats_shade = raw["stuck_misfit"] < raw["shade_misfit"]
    lead = raw["tracking_misfit"] / raw["stuck_misfit"]
    is_whole = (raw["free_share"] > 0.7) & (lead > 1.5)
    is_exact = (lead > options.plain_failure_ratio) & (
        1.3 * raw["stuck_misfit"] < raw["shade_misfit"]
    )
    return (beats_shade & is_whole | is_exact).to_numpy()


def _fitted(curves: Curves, normal: Normal, design: sparse.csr_array, is_healthy: Flags) -> Normal:
    days = np.flatnonzero(is_healthy)
    days = days[:: len(days) // _MOST_DAYS + 1]
    chosen, usual = curves.take(days), normal.take(days)
    count = curves.tracking.shape[1]
    rows = design[(days[:, None] * count + np.arange(count)).ravel()]
    gain = usual.gain
    for _ in range(2):
        weight = (chosen.is_valid / usual.noise) ** 2
        expected = gain * chosen.tracking
        scale = (weight * chosen.measured * expected).sum(axis=1) / (weight * expected**2).sum(
            axis=1
        )
        measured = chosen.measured / scale[:, None]
        # Cauchy weights, so that an outage or a passing cloud bends nothing.
        weight /= 1 + ((measured - expected) / usual.noise / 3) ** 2
        weight = (weight / np.median(weight[chosen.is_valid])).ravel()
        weighted = rows.multiply((weight * chosen.tracking.ravel())[:, None]).tocsr()
        products = (weighted.T @ rows.multiply(chosen.tracking.reshape(-1, 1))).toarray()
        knots = np.linalg.solve(
            products + _penalty(), weighted.T @ (measured - chosen.tracking).ravel()
        )
        gain = 1 + (rows @ knots).reshape(gain.shape)
    learned = np.clip(1 + (design @ knots).reshape(curves.tracking.shape), 0.3, 1.7)
    fits = DayFits(chosen, replace(usual, gain=learned[days]))
    return replace(
        normal, gain=learned, noise=_noise(curves, days, np.abs(fits.residual) * usual.noise)
    )


def _noise(curves: Curves, days: np.ndarray, errors: Floats) -> Floats:
    """The typical error of points with a like height of the sun and a like flicker."""
    flicker = curves.flicker * curves.tracking
    cells = 4 * np.digitize(curves.up, (0.25, 0.4, 0.6)) + np.digitize(flicker, (0.02, 0.06, 0.15))
    is_valid = curves.is_valid[days]
    by_cell = pd.Series(errors[is_valid]).groupby(cells[days][is_valid])
    overall = np.quantile(errors[is_valid], 0.8)
    # Four fifths of normal errors are within 1.28 deviations. A thin cell leans on all points.
    typical = (by_cell.quantile(0.8) * by_cell.size() + overall * 10) / (by_cell.size() + 10)
    table = typical.reindex(range(16), fill_value=2 * overall).to_numpy() / 1.28
    return np.maximum(table[cells], _LEAST_NOISE)


def _design(curves: Curves) -> sparse.csr_array:
    """For each point, the weight of each knot in its departure."""
    east, north, up, light = (
        _hats(values.ravel(), count)
        for values, count in zip(
            (
                (curves.east + 1) / 2,
                (curves.north + 1) / 2,
                np.sqrt(curves.up),
                curves.tracking * curves.brightness[:, None],
            ),
            _KNOTS,
            strict=True,
        )
    )
    beam, sky_knots = curves.beam_share.ravel(), _KNOTS[0] * _KNOTS[1]
    parts = [(a * _KNOTS[1] + b, beam * x * y) for a, x in east for b, y in north]
    parts += [(sky_knots + knot, beam * share) for knot, share in up]
    parts += [(sky_knots + _KNOTS[2] + knot, share) for knot, share in light]
    knots, shares = (np.column_stack(part).ravel() for part in zip(*parts, strict=True))
    starts = np.arange(0, len(knots) + 1, len(parts))
    return sparse.csr_array((shares, knots, starts), shape=(len(beam), sky_knots + sum(_KNOTS[2:])))


def _hats(values: Floats, count: int) -> list[tuple[np.ndarray, Floats]]:
    """The two knots around each value from 0 to 1, with their weights."""
    place = np.clip(values, 0, 1 - 1e-9) * (count - 1)
    return [(place.astype(int), 1 - place % 1), (place.astype(int) + 1, place % 1)]


def _penalty() -> Floats:
    def steps(count: int, order: int) -> Floats:
        difference = np.diff(np.eye(count), order, axis=0)
        return difference.T @ difference

    east, north, up, light = _KNOTS
    # From south to north the departure stays level, so an unseen season keeps the last one's.
    sky = np.kron(0.1 * steps(east, 2), np.eye(north)) + 4 * np.kron(np.eye(east), steps(north, 1))
    bends = sparse.block_diag([sky, 0.1 * steps(up, 2), steps(light, 2)]).toarray()
    return _STIFFNESS * bends + _SHRINKAGE * np.eye(len(bends))
