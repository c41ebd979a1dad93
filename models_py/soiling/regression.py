"""Performance = baseline × (1 − rate × dirt days), for dirt days that are given."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Floats
from models_py.soiling.record import SoilingDays

# Student's degrees of freedom: an outage or a wrong sensor then has almost no weight.
FREEDOM = 5
MIN_NOISE = 0.002
# Errors go together within about a month.
_BLOCK_DAYS = 30
# Student's weights overstate what the days tell by this factor.
_WEIGHT_EXCESS = (FREEDOM + 3) / (FREEDOM + 1)


class Line(NamedTuple):
    """The rate as a share a day, its standard error, and the baseline's coefficients."""

    rate: float
    error: float
    terms: Floats


def regress(
    record: SoilingDays, dirt: Floats, held_rate: float | None = None
) -> tuple[Line, float]:
    """A robust fit, and the noise that it leaves."""
    is_seen, values = np.isfinite(record.performance), np.nan_to_num(record.performance)
    line = Line(held_rate or 0.0, 0.0, np.eye(record.terms.shape[1])[0])
    for _ in range(6):
        errors = values - record.terms @ line.terms * (1 - line.rate * dirt)
        noise = max(1.3 * float(np.median(np.abs(errors[is_seen]))), MIN_NOISE)
        weight = is_seen * (FREEDOM + 1) / (FREEDOM * noise**2 + errors**2)
        line = step(record, line, weight, dirt, 0 * dirt, holds_rate=held_rate is not None)
    return line, noise


def step(
    record: SoilingDays,
    line: Line,
    weight: Floats,
    dirt: Floats,
    dirt_variance: Floats,
    *,
    holds_rate: bool,
) -> Line:
    """One Gauss-Newton step. `dirt_variance` is how unsure each day's dirt is."""
    rate, columns = line.rate, record.terms
    values = np.where(np.isnan(record.performance), 0, record.performance)
    clean = columns @ line.terms
    errors = values - clean * (1 - rate * dirt)
    slopes = np.column_stack([-clean * dirt, columns * (1 - rate * dirt)[:, None]])
    # No rate is expected beyond one percent a day.
    penalty = np.append(1e4, record.spread**-2.0)
    known = slopes.T @ (slopes * weight[:, None]) + np.diag(penalty)
    hidden = float(weight * clean**2 @ dirt_variance)
    pull = slopes.T @ (weight * errors) - penalty * np.append(0, line.terms)
    pull[0] -= rate * hidden
    # The other terms follow the rate, so one solution serves for both.
    following, if_held = np.linalg.solve(known[1:, 1:], np.column_stack([known[1:, 0], pull[1:]])).T
    information = known[0, 0] - known[0, 1:] @ following
    sensitivity = np.append(1, -following) / information
    change = (pull[0] - known[0, 1:] @ if_held) / (information + hidden)
    change = 0.0 if holds_rate else max(change, -rate)
    terms = line.terms + if_held - following * change
    # The larger of the model's own error and the one that the scatter between months shows.
    by_block = np.bincount(
        np.arange(len(errors)) // _BLOCK_DAYS, slopes @ sensitivity * weight * errors
    )
    scatter = (by_block**2).sum() * len(by_block) / max(len(by_block) - 2, 1)
    # Not knowing the days of cleaning hides part of what the slopes seem to tell.
    variance = (
        max(sensitivity[0], scatter) * _WEIGHT_EXCESS / max(1 - hidden * sensitivity[0], 0.25)
    )
    return Line(rate + change, float(np.sqrt(variance)), terms)
