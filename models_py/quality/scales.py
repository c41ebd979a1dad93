"""Spans in which a column was logged in another unit, which differs by a power of ten.

Readings are changed only if they are impossible by themselves, or if a sensor in full sunshine
contradicts them. A sensor that is covered, shaded or dead shows no sunshine, and so has no say.
"""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Columns, Flags, Floats, Ints, known, median, only, stretches, upper
from models_py.quality.paths import cheapest_path
from models_py.windows import MONTH, SEASON

# Sizes here are decades, that is differences of logarithms to the base 10.
DECADE, MAX_POWER, THOUSAND = 10.0, 6, 3
# A day's level scatters by this much about the sensor's. Without one, cloud lowers it by half.
SCATTER = 0.1
# Negative log-likelihoods: of a change of unit, a day in another unit, and a day with a fault.
STEP_COST, DAY_COST, FAULT_COST = 6.0, 0.3, 4.0
FULL_SUN_W_M2, SUNSHINE_W_M2 = 1000.0, 300.0
# A level within this of the rating is ordinary. Above it, even a wrong rating explains nothing.
RATING_MARGIN = 0.6
MIN_DAYS = 4


class Scales(NamedTuple):
    """By day: the factor by which the readings are too large, and whether it can be taken out.

    `is_whole_record` says that no day agrees with the rating, which may be what is wrong.
    """

    factor: Floats
    is_known: Flags
    is_whole_record: bool = False

    def as_witness(self, level: Floats) -> Floats:
        """A sensor's levels, or NaN if its own unit was ever in doubt."""
        return only(level, np.full(len(level), (self.factor == 1).all()))


def find_scales(days: Columns, rating: float, *, allows_spans: bool = True) -> Scales:
    """Compare each day's level with the rating, which may be NaN, and with the other days.

    `days` is in order and has `level`, a high quantile of the day's positive readings, their
    `mean`, the level of the `irradiance` or NaN, and `noon_weight`, which is 1 if all lay at the
    usual noon. Standby noise has no weight at noon, and a sunlit curve over half.
    """
    level = np.log10(np.asarray(days["level"], dtype=float))
    sunshine = np.log10(only(days["irradiance"], days["irradiance"] > SUNSHINE_W_M2))
    power, excess = _powers(level, sunshine)
    power, over = power * allows_spans, level - np.log10(rating)
    spans = stretches(power)
    tops = {one: float(upper(over[power == one])) for one in np.unique(power).tolist()}
    fitting = [one for one, top in tops.items() if abs(top) < RATING_MARGIN]
    if np.isnan(rating):
        # The settings are taken to suit the first days.
        power = power - power[0] * (len(spans[0]) > MONTH / 2)
    elif 0 not in fitting:
        lasting = [one for one in fitting if (power == one).sum() >= MIN_DAYS]
        is_curve = bool(median(days["noon_weight"][power == 0]) > 0.5)
        if not lasting and (tops[0] > 0 or (tops[0] < RATING_MARGIN - THOUSAND and is_curve)):
            thousands = THOUSAND * round(tops[0] / THOUSAND)
            whole = thousands if abs(tops[0] - thousands) < 1 and thousands else round(tops[0])
            return Scales(np.full(len(power), DECADE**whole), np.zeros(len(power), bool), True)
        power = power - (lasting[0] if lasting else 0)

    factor, is_known = np.ones(len(power)), np.ones(len(power), dtype=bool)
    is_true, is_sunny = power == 0, ~np.isnan(sunshine)
    for span in (one for one in spans if power[one[0]]):
        own, day = power[span[0]], np.arange(len(power))
        near = is_true & (day >= span[0] - MONTH) & (day <= span[-1] + MONTH)
        near = near if near.any() else is_true
        is_witnessed = is_sunny[span].any() and is_sunny[near].any()
        given = only(excess, is_sunny) if is_witnessed else excess
        typical = median if is_witnessed else upper
        errors = given[span] - own - typical(given[near])
        is_match = bool(abs(typical(errors)) < 2 * SCATTER)
        is_curve = bool(median(days["noon_weight"][span]) > 0.5) and len(span) > 1
        if own > 0:
            most = np.fmax(level[is_true].max(), np.log10(rating) - RATING_MARGIN / 2)
            # Without a rating, weeks of cloud can be a tenth of the bright days that follow.
            could_be_sun = np.isnan(rating) and own == 1 and is_true.sum() < 2 * SEASON
            is_impossible = upper(level[span]) > most + RATING_MARGIN
            is_other_unit = is_impossible and (not could_be_sun or (is_witnessed and is_match))
            is_sure = is_match
        elif own <= -THOUSAND:
            # No fault leaves a whole curve that is so far down.
            is_other_unit, is_sure = is_curve and is_match, True
        else:
            is_exact = is_sunny[span].sum() >= MIN_DAYS and median(np.abs(errors)) < SCATTER / 2
            is_other_unit, is_sure = is_curve and is_witnessed and is_exact, False
        if is_other_unit:
            factor[span], is_known[span] = DECADE**own, is_sure
    return Scales(factor, is_known & ~_are_mixed(days, factor))


def noon_weights(x: Floats, y: Floats) -> Floats:
    """How much of each day lies at the usual noon, from its mean position on the clock's dial."""
    return np.asarray((x * x.mean() + y * y.mean()) / (np.hypot(x.mean(), y.mean()) or 1))


def _powers(level: Floats, sunshine: Floats) -> tuple[Ints, Floats]:
    """Each day's power of ten, and its level, both over those of most days."""
    ratio, is_sunny = level - sunshine, ~np.isnan(sunshine)
    excess = known(ratio - median(_commonest(ratio[is_sunny])), level - upper(_commonest(level)))
    if np.ptp(excess) < RATING_MARGIN:
        return np.zeros(len(level), dtype=int), excess
    powers = np.arange(-MAX_POWER, MAX_POWER + 1)
    off = excess[:, None] - powers
    below = np.minimum(-off / np.where(is_sunny, SCATTER, 0.5)[:, None], FAULT_COST)
    above = np.clip(2 * off / SCATTER - FAULT_COST, 0, 2 * STEP_COST + FAULT_COST)
    costs = np.where(off < 0, below, above) + DAY_COST * (powers != 0)
    path = cheapest_path(costs, MAX_POWER, STEP_COST)
    usual = np.bincount(path).argmax()
    return path - usual, excess - powers[usual]


def _commonest(values: Floats) -> Floats:
    """The values in the most crowded band of one decade."""
    ordered = np.sort(values)
    ends = np.searchsorted(ordered, ordered + 1)
    first = (ends - np.arange(len(ordered))).argmax() if len(values) else 0
    return ordered[first : ends[first]] if len(values) else values


def _are_mixed(days: Columns, factor: Floats) -> Flags:
    """The days beside a change whose readings are not all of one unit."""
    is_change = np.diff(factor) != 0
    is_edge = np.r_[False, is_change] | np.r_[is_change, False]
    # Readings of two sizes move the level, or its ratio to the mean.
    level, irradiance = days["level"], only(days["irradiance"], days["irradiance"] > 0)
    ratios = np.log10([level / days["mean"], level / factor / irradiance])
    return np.asarray(is_edge & (np.abs(ratios - median(ratios)[:, None]) > SCATTER).any(axis=0))
