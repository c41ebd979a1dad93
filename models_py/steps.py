"""The one search for steps in a daily ratio, whatever was divided by what.

References
----------
Killick, Fearnhead and Eckley, "Optimal Detection of Changepoints With a Linear Computational
Cost", Journal of the American Statistical Association 107(500), 2012.
"""

import statistics
from typing import NamedTuple

import numpy as np
from ruptures import KernelCPD

from models_py.arrays import Floats, Ints, known, median, only, spread
from models_py.windows import MONTH, WEEK, rolling_quantile

# A level shows from this many usable days.
MIN_DAYS = 3
# Real records have heavy tails, so a step must be this many times the noise.
SIGMAS = 6.0
# The nearest days show this share of a step. A ramp over the whole week shows less.
MIN_SHARPNESS = 0.6


class Step(NamedTuple):
    """`day` is the first on the new `level`. It and `size` are natural logarithms.

    A step that is not `is_sure` is too small to prove anything alone, but may undo a larger one.
    """

    day: int
    size: float
    level: float
    is_sure: bool


def logarithm(ratio: Floats) -> Floats:
    """NaN where the ratio is unknown or not positive."""
    return np.log(only(ratio, ratio > 0))


def day_scatter(ratio: Floats) -> float:
    """The relative standard deviation of a day's ratio, whatever its steps and trends."""
    return spread(np.diff(np.log(ratio[ratio > 0]))) / 2**0.5


def smallest_step(ratio: Floats, floor: float, sigmas: float = SIGMAS) -> float:
    """The least step that stands out of the ratio's noise, as a logarithm of at least `floor`.

    The noise is how one week differs from the next, so the slow wander of a record counts too.
    """
    weeks = rolling_quantile(np.log(ratio[ratio > 0]), WEEK)
    # In a short record, a few true steps touch most weeks.
    noise = np.fmin(spread(weeks[WEEK:] - weeks[:-WEEK]), 2 * day_scatter(ratio))
    return float(np.fmax(floor, sigmas * noise))


def find_steps(ratio: Floats, smallest: float, all_days: Floats | None = None) -> list[Step]:
    """The sudden changes of level in a ratio of consecutive days.

    Parameters
    ----------
    ratio : NaN on the days that cannot be trusted.
    smallest : from `smallest_step`. Steps of half that size are reported as not sure.
    all_days : the same ratio on dull days too. It only places a step on its day.
    """
    days = np.flatnonzero(ratio > 0)
    values = np.log(ratio[days])
    smooth = rolling_quantile(values, 2 * MIN_DAYS - 1)
    if len(days) < 2 * MIN_DAYS or np.ptp(smooth) < smallest / 2:
        return []
    search = KernelCPD("linear", min_size=MIN_DAYS).fit(smooth / smallest)
    # The penalty is what the least step saves between two of the shortest levels.
    edges = [0, *search.predict(pen=MIN_DAYS / 8)]
    # For a week's values, NumPy takes far longer to begin than Python to sort.
    listed: list[float] = values.tolist()

    def change(place: int, reach: int) -> tuple[float, float]:
        first, at, end = edges[place - 1 : place + 2]
        after = statistics.median(listed[at : min(at + reach, end)])
        return after - statistics.median(listed[max(at - reach, first) : at]), after

    def strength(place: int) -> float:
        size, near = change(place, WEEK)[0], change(place, MIN_DAYS)[0]
        return min(abs(size), np.sign(size) * near / MIN_SHARPNESS)

    # A ramp is first cut into stairs. Each one that goes widens the view of its neighbours.
    strengths = [np.inf, *map(strength, range(1, len(edges) - 1)), np.inf]
    while strengths[weakest := int(np.argmin(strengths))] < smallest / 2:
        del edges[weakest], strengths[weakest]
        for place in range(max(weakest - 1, 1), min(weakest + 1, len(edges) - 1)):
            strengths[place] = strength(place)

    steps, usual_gap = [], 2 * WEEK * np.diff(days).mean()
    for place, at in enumerate(edges[1:-1], 1):
        size, level = change(place, WEEK)
        # Across a long gap, the wander adds up like a random walk.
        needed = smallest * max(1, (days[at] - days[at - 1]) / usual_gap) ** 0.5
        # Some seasons are noisier than the record. A fault may be, so its calmer side counts.
        sides = values[max(at - 2 * WEEK, 0) : at], values[at : at + 2 * WEEK]
        needed = max(needed, SIGMAS / 2 * min(spread(np.diff(one)) for one in sides))
        day = _first_day(days[at - 1 : at + 1], level - size, level, all_days)
        sharp = _sharp_part(values[edges[place - 1] : at], values[at : edges[place + 1]])
        is_sharp = sharp / size > MIN_SHARPNESS
        steps.append(Step(day, size, level, strengths[place] >= needed and is_sharp))
    return steps


def confirmed(steps: list[Step], ratio: Floats, floor: float) -> tuple[list[Step], float]:
    """The steps, with those made sure that a month each way proves, and the least that it would.

    That helps where days scatter much and the level wanders little.
    """
    days = np.flatnonzero(ratio > 0)
    values, found = np.log(ratio[days]), []
    months = rolling_quantile(values, MONTH)
    # Chance alone sets the medians of two months this far apart.
    chance = day_scatter(ratio) * (np.pi / MONTH) ** 0.5
    least = max(floor, SIGMAS * np.fmax(spread(months[MONTH:] - months[:-MONTH]), chance))
    for step in steps:
        at = int(np.searchsorted(days, step.day))
        if not step.is_sure and MONTH <= at <= len(days) - MONTH:
            level = float(np.median(values[at : at + MONTH]))
            size = level - float(np.median(values[at - MONTH : at]))
            if abs(size) >= least and step.size / size > MIN_SHARPNESS:
                step = Step(step.day, size, level, True)
        found.append(step)
    return found, float(least)


def step_size(ratio: Floats, day: int) -> float:
    """The size of a step that is known to lie on this day, from a week of usable days each way."""
    before, after = (np.log(side[side > 0]) for side in (ratio[:day], ratio[day:]))
    return float(median(after[:WEEK]) - median(before[-WEEK:]))


def _sharp_part(before: Floats, after: Floats) -> float:
    """What is left of a change when the slope within both of its sides is taken off."""
    sides = before[-2 * WEEK :], after[: 2 * WEEK]
    slopes = [(side[MIN_DAYS:] - side[:-MIN_DAYS]) / MIN_DAYS for side in sides]
    slope = known(median(np.concatenate(slopes)), 0)
    level = np.concatenate(sides) - slope * np.arange(sum(map(len, sides)))
    return float(np.median(level[len(sides[0]) :]) - np.median(level[: len(sides[0])]))


def _first_day(usable: Ints, before: float, after: float, all_days: Floats | None) -> int:
    """Of the days between two usable ones, the first from which the rest look like the later."""
    if all_days is None:
        return int(usable[1])
    between = logarithm(all_days[usable[0] + 1 : usable[1]])
    pull = known(np.abs(between - before) - np.abs(between - after), 0)
    return int(usable[1] - np.cumsum(np.r_[0, pull[::-1]]).argmax())
