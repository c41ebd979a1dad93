"""What the steps of a daily ratio mean: lost capacity, its repair, a passing gain, or growth.

The sound level is the usual one, not the best. Sizes here are natural logarithms.
"""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, interpolated, known, median, only, runs, upper
from models_py.steps import MIN_DAYS, Step, find_steps, logarithm
from models_py.windows import SEASON, WEEK, YEAR, known_median

# A rise this far above all that came before is a larger plant, not a cleaning.
MIN_GROWTH = 0.15
# A fault is over when no more than this share of it is left.
REST = 1 / 3
# The level of a day is the median of this many usable days around it.
LEVEL_DAYS = 11


class Capacity(NamedTuple):
    """By day: the share that is lost, the size over that at the start, and the passing gains."""

    lost_share: Floats
    size: Floats
    is_gain: Flags

    @property
    def kept(self) -> Floats:
        return self.size * (1 - self.lost_share)


def follow_capacity(
    ratio: Floats,
    smallest: float,
    all_days: Floats | None = None,
    is_cleaned: Flags | None = None,
    least_start: float = np.nan,
    most_start: float = np.nan,
    steps: list[Step] | None = None,
) -> Capacity:
    """Follow the drops and repairs of a ratio. The first three parameters are `find_steps`'s.

    A rise on a day that `is_cleaned`, by rain or a wash, may be dirt going. A record that begins
    below `least_start` begins with a drop from 1, and one above `most_start` with a gain.
    `steps` spares the search.
    """
    values = logarithm(ratio)
    steps = find_steps(ratio, smallest, all_days) if steps is None else steps
    ends, past = [*(one.day for one in steps), len(ratio)], _History(values, np.log(most_start))
    first = values[: ends[0]][ratio[: ends[0]] > 0]
    level = median(first[: 2 * WEEK])
    if len(first) >= MIN_DAYS and level < np.minimum(logarithm(np.array(least_start)), -smallest):
        past.depth[:] = -level
        past.forget_if_faded(0, ends[0])
    for step, end in zip(steps, ends[1:], strict=True):
        if step.size < 0:
            past.drop(step)
        elif past.depth[step.day]:
            near = slice(max(step.day - 2, 0), step.day + 2)
            is_washed = is_cleaned is not None and bool(is_cleaned[near].any())
            past.repair(step, smallest, is_washed=is_washed)
        elif step.is_sure:
            past.gain(step)
        past.forget_if_faded(step.day, end)
    for start, end in runs(past.depth > 0):
        past.depth[start:end] *= not _comes_each_year(values, past.depth, start, end)
    return Capacity(1 - np.exp(-past.depth), np.exp(past.grown), past.is_gain)


def local_level(ratio: Floats) -> Floats:
    """The median of the nearest known days, carried through the unknown ones."""
    return interpolated(known_median(ratio, LEVEL_DAYS))


class _History:
    """The `depth` of the loss and what has `grown` on each day, as far as the steps have come."""

    def __init__(self, values: Floats, most_start: float) -> None:
        self._smooth, self._most_start = known_median(values, WEEK), most_start
        self.depth, self.grown = np.zeros(len(values)), np.zeros(len(values))
        self.is_gain = np.zeros(len(values), dtype=bool)
        # The open fault's first day and the clean level before it, and the last rise.
        self._began, self._clean = 0, 0.0
        start = float(median(values[~np.isnan(values)][: 2 * WEEK]))
        self._rise = Step(0, start - most_start, start, True) if start > most_start else None

    def drop(self, step: Step) -> None:
        """A loss if it ends well below the usual level, and else the return from a gain."""
        at, now, rise = step.day, self.depth[step.day], self._rise
        if rise and at - rise.day < SEASON and step.level + now < rise.level - rise.size / 2:
            self.grown[at:] = self.grown[max(rise.day - 1, 0)]
            past = self._sound(at)[: rise.day]
        else:
            past = self._sound(at)
        # A gain of less than a season moves neither the median of two seasons nor that of a year.
        past = past[~np.isnan(past)]
        usual = np.minimum(median(past[-2 * SEASON :]), median(past[-YEAR:]))
        if step.is_sure and known(usual, self._most_start) - step.level - now > -step.size / 2:
            if not now:
                self._began, self._clean = at, float(upper(self._sound(at)[-YEAR:]))
            self.depth[at:] = now - step.size
        elif step.is_sure:
            lower = np.flatnonzero(self._smooth[:at] < step.level - step.size / 2)
            self.is_gain[max(*lower[-1:] + 1, at - SEASON, 0) : at] = True

    def repair(self, step: Step, smallest: float, *, is_washed: bool) -> None:
        """No cleaning lifts a faulty device to the clean level, so what is left is the fault."""
        at, now, spell = step.day, self.depth[step.day], self.depth[self._began : step.day]
        left = min(now, self._clean - step.level)
        if step.size > (1 - REST) * now and not is_washed:
            left = min(left, now - step.size)
        left = left if left > max(smallest, min(REST * now, 2 * smallest)) else 0
        # Rises within the noise would wear a fault down, since no such drop deepens it again.
        left = now if left and step.size < smallest and not is_washed else left
        # The repair of a later fault leaves the earlier one.
        earlier = np.unique(spell)[:-1]
        is_left = np.abs(now - step.size - earlier) < np.minimum(REST * step.size, earlier / 2)
        left = earlier[is_left][0] if is_left.any() and not is_washed else left
        if not left and abs(step.size - now) < REST * now and not np.ptp(spell):
            # Dirt deepens the drop by as much as it lessens the rise.
            spell[:] = (now + step.size) / 2
        self.depth[at:] = left if step.size > (now - left) / 2 or not left else now

    def gain(self, step: Step) -> None:
        self._rise, best = step, np.fmax.reduce(self._sound(step.day))
        if step.size > MIN_GROWTH and step.level - best > MIN_GROWTH / 2:
            self.grown[step.day :] += step.size

    def forget_if_faded(self, first: int, end: int) -> None:
        """What fades away was weather, snow or shade. Capacity comes back at once."""
        depth = self.depth[first]
        if depth and upper(self._smooth[first:end][-2 * WEEK :]) > self._clean - REST * depth:
            self.depth[self._began :] = 0

    def _sound(self, day: int) -> Floats:
        """What the days before would have shown, had the device been sound and of today's size."""
        return only(self._smooth + self.depth - self.grown + self.grown[day], ~self.is_gain)[:day]


def _comes_each_year(values: Floats, depth: Floats, first: int, end: int) -> bool:
    """Whether the same weeks of the years around were as low, each against the season before."""
    if end - first > YEAR - SEASON:
        return False
    drops = []
    for start in first + YEAR * np.array([-2, -1, 1, 2]):
        before, during = values[max(start - SEASON, 0) : max(start, 0)], values[max(start, 0) :]
        during = during[: max(end - first + min(start, 0), 0)]
        if min(np.isfinite(before).sum(), np.isfinite(during).sum()) >= WEEK:
            drops.append(median(before) - median(during))
    own = median(values[max(first - SEASON, 0) : first]) - median(values[first:end])
    return bool(own - median(np.array(drops)) < depth[first:end].mean() / 2 < own)
