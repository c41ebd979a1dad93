"""Spans in which a column was logged in another unit, which differs by a power of ten."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Columns, Floats, Ints, known, quantile
from models_py.quality.paths import cheapest_path

# Sizes here are decades, that is differences of logarithms to the base 10.
_POWERS = np.arange(-6, 7)
# A day's level scatters by this much about the light's. Without it, cloud lowers it by the second.
SCATTER, CLOUD = 0.1, 0.5
# Negative log-likelihoods: of a change of unit, a day in another unit, and a day with a fault.
STEP_COST, DAY_COST, FAULT_COST = 6.0, 0.3, 4.0
FULL_SUN_W_M2 = 1000.0
# A clear day's level is about this share of the rating.
CLEAR_SHARE = 0.7
# A span matches a power of ten within this. One that a fault could mimic must match more closely.
MAX_MISFIT, MAX_FAULT_LIKE_MISFIT = 0.22, 0.045
MIN_FAULT_LIKE_DAYS = 4
# No fault leaves a whole curve that is this many decades too low.
SURE_POWER = -3
# A sunlit curve has this much of its weight around noon, and standby noise does not.
MIN_NOON_WEIGHT = 0.55
# The span is compared with this many days on either side.
NEAR_DAYS = 30
# A record whose level is this far above or below its rating has a wrong unit throughout.
MAX_OVER_RATING, MAX_UNDER_RATING = 0.75, 2.3


class Scales(NamedTuple):
    """By day: the factor by which the readings are too large, and whether it can be taken out.

    `is_whole_record` says that no day agrees with the rating, which may be what is wrong.
    """

    factor: Floats
    is_known: np.ndarray
    is_whole_record: bool = False


def find_scales(days: Columns, rating: float, *, allows_spans: bool = True) -> Scales:
    """Compare each day's level with the light, the other days and the rating, which may be NaN.

    `days` is in order and has `level`, a high quantile of the day's positive readings, their
    `mean`, the `light`'s level or NaN, and `noon_weight`, which is 1 if all lay at the usual noon.
    """
    level, light = (np.log10(np.asarray(days[name], dtype=float)) for name in ("level", "light"))
    weight = np.asarray(days["noon_weight"], dtype=float)
    power, excess = _powers(level, light)
    power = power if allows_spans else 0 * power
    over = level - np.log10(CLEAR_SHARE * rating)
    spans = np.split(np.arange(len(power)), np.flatnonzero(np.diff(power)) + 1)
    tops = {one: float(quantile(over[power == one], 0.9)) for one in np.unique(power).tolist()}
    fitting = [one for one, top in tops.items() if -0.3 < top < MAX_OVER_RATING]
    if not -0.7 < tops.get(0, 0) < MAX_OVER_RATING:
        lasting = [one for one in fitting if (power == one).sum() >= MIN_FAULT_LIKE_DAYS]
        # Without a rating, the settings are taken to suit the first days.
        true = power[0] if np.isnan(rating) and len(spans[0]) >= NEAR_DAYS / 2 else 0
        true = lasting[0] if lasting else true
        is_curve = np.median(weight[power == 0]) > MIN_NOON_WEIGHT
        if not lasting and (tops[0] > 0 or (tops[0] < -MAX_UNDER_RATING and is_curve)):
            thousands = 3 * round(tops[0] / 3)
            whole = thousands if abs(tops[0] - thousands) < 1 and thousands else round(tops[0])
            return Scales(np.full(len(power), 10.0**whole), np.zeros(len(power), bool), True)
        power = power - true

    factor, is_known = np.ones(len(power)), np.ones(len(power), dtype=bool)
    has_light = ~np.isnan(light)
    for span in (one for one in spans if power[one[0]]):
        near = np.arange(max(span[0] - NEAR_DAYS, 0), min(span[-1] + NEAR_DAYS + 1, len(power)))
        near, own = near[power[near] == 0], power[span[0]]
        is_lit = has_light[span].mean() > 0.5 and has_light[near].any()
        if not len(near):
            near = np.flatnonzero(power == 0)
        share = 0.5 if is_lit else 0.9
        errors = excess[span] - own - np.quantile(excess[near], share)
        misfit = abs(np.quantile(errors, share))
        is_curve = np.median(weight[span]) > MIN_NOON_WEIGHT
        if own > 0:
            is_other_unit = True
            # A short span may have been dull, so the light must vouch for the factor.
            is_known[span] = misfit < MAX_MISFIT
        elif own <= SURE_POWER:
            is_other_unit = is_curve and misfit < MAX_MISFIT and len(span) > 1
        else:
            is_close = max(misfit, np.quantile(np.abs(errors), 0.6)) < MAX_FAULT_LIKE_MISFIT
            is_other_unit = is_curve and is_lit and is_close and len(span) >= MIN_FAULT_LIKE_DAYS
            is_known[span] = not is_other_unit
        factor[span] = 10.0**own if is_other_unit else 1
    return Scales(factor, is_known & ~_are_mixed(days, factor))


def noon_weights(x: Floats, y: Floats) -> Floats:
    """How much of each day lies at the usual noon, from its mean position on the clock's dial."""
    return np.asarray((x * x.mean() + y * y.mean()) / max(np.hypot(x.mean(), y.mean()), 1e-9))


def _powers(level: Floats, light: Floats) -> tuple[Ints, Floats]:
    """Each day's power of ten, and its level, both over those of most days."""
    ratio, is_lit = level - light, ~np.isnan(light)
    clear = level - quantile(_commonest(level, 1.0), 0.8)
    excess = (
        known(ratio - np.median(_commonest(ratio[is_lit], 0.5)), clear) if is_lit.any() else clear
    )
    if excess.min() > -0.6 and excess.max() < 0.4:
        return np.zeros(len(level), dtype=int), excess
    off = excess[:, None] - _POWERS
    below = np.minimum(-off / np.where(is_lit, SCATTER, CLOUD)[:, None], FAULT_COST)
    above = np.minimum(np.maximum(off - 2 * SCATTER, 0) / (SCATTER / 2), 3 * STEP_COST)
    costs = np.where(off < 0, below, above) + DAY_COST * (_POWERS != 0)
    power = _POWERS[cheapest_path(costs, len(_POWERS) // 2, STEP_COST)]
    usual = pd.Series(power).mode()[0]
    return power - usual, excess - usual


def _commonest(values: Floats, width: float) -> Floats:
    """The values in the most crowded band of this width."""
    ordered = np.sort(values)
    ends = np.searchsorted(ordered, ordered + width)
    first = (ends - np.arange(len(ordered))).argmax()
    return ordered[first : ends[first]]


def _are_mixed(days: Columns, factor: Floats) -> np.ndarray:
    """The days beside a change whose readings are not all of one unit."""
    is_change = np.diff(factor) != 0
    if not is_change.any():
        return np.zeros(len(factor), dtype=bool)
    is_edge = np.r_[False, is_change] | np.r_[is_change, False]
    # Readings of two sizes move the level, or its ratio to the mean.
    ratios = np.log10([days["level"] / days["mean"], days["level"] / factor / days["light"]]).T
    departure = (pd.DataFrame(ratios) - pd.DataFrame(ratios).median()).abs()
    return np.asarray(is_edge & (departure > SCATTER).any(axis=1))
